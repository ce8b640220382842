"""A batch over a Dask frame.

The rows are numbered, and one shuffle gathers each group in a partition. There they are put back in
their order and go through `_frames`. The results are then sorted as one machine would give them.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from dask.delayed import delayed

from . import _frames
from ._arguments import Given
from ._record import parsed

# The columns that carry each row's number and its index through the shuffle.
_ROW = "__hurstkit_row__"
_INDEX = "__hurstkit_index__"
# Two times lie on any grid, so it takes more to show whether rows are a series or packets.
_FEWEST_TELLING_ROWS = 3


def batch(frame: Any, given: Given) -> Any:
    """A lazy frame of one partition."""
    if frame.index.name in given["by"] and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    keys = _frames.key_labels(frame, given["by"])
    given = given | {"by": [str(key) for key in keys]}
    index_name = frame.index.name
    if frame._meta.index.nlevels > 1:
        frame = frame.reset_index()
        index_name = None

    counts = frame.map_partitions(_ones, meta=_ones(frame._meta)).cumsum()
    no_rows = _numbered(frame._meta, _ones(frame._meta))
    numbered = frame.map_partitions(
        _numbered, counts, meta=no_rows, align_dataframes=False, clear_divisions=True
    )
    if keys:
        gathered = numbered.shuffle(keys, ignore_index=True)
    else:
        gathered = numbered.repartition(npartitions=1)

    settled = delayed(_with_guesses)(frame.partitions[0], given)
    no_results = _of_partition(no_rows, given, index_name)
    rows = gathered.map_partitions(_of_partition, settled, index_name, meta=no_results)
    return rows.repartition(npartitions=1).map_partitions(_in_order, meta=_in_order(rows._meta))


def _ones(part: pd.DataFrame) -> pd.Series:
    return pd.Series(np.ones(len(part), np.int64), index=part.index)


def _numbered(part: pd.DataFrame, counts: pd.Series) -> pd.DataFrame:
    carried = {_INDEX: part.index.array, _ROW: counts.to_numpy(np.int64) - 1}
    return part.reset_index(drop=True).assign(**carried)


def _with_guesses(first: pd.DataFrame, given: Given) -> Given:
    """The arguments, with what the library guesses from the first partition.

    After the shuffle each part would guess for itself, and miss a column of row numbers.
    """
    if not given["by"] or first.empty:
        return given
    # Only the guesses are wanted, so the quickest method will do.
    quick = given | {"method": "aggvar", "scales": None, "window": None, "step": None}
    trial = _frames.batch(first, quick)
    assert trial.held is not None
    rows = parsed(trial.held)["rows"]
    kind = rows[0]["kind"]
    time = rows[0]["time_column"]

    keys = _frames.key_labels(first, given["by"])
    sizes = first.groupby(keys, sort=False, dropna=False, observed=True).size()
    settled = dict(given)
    settled["guessed_kind"] = kind if sizes.max() >= _FEWEST_TELLING_ROWS else None
    if kind != "intervals":
        settled["time"] = given.get("time") or time
    if settled["guessed_kind"] in ("series", "cumulative") or time is None:
        settled["columns"] = list(dict.fromkeys(row["column"] for row in rows))
    if time is None:
        # In a part, one of the other columns might pass for the times.
        others = [label for label in first.columns if label not in keys]
        settled["unused"] = [label for label in others if str(label) not in settled["columns"]]
    return settled


def _of_partition(part: pd.DataFrame, given: Given, index_name: Any) -> pd.DataFrame:
    # A shuffle does not keep the order of the rows, and H depends on it.
    part = part.sort_values(_ROW, ignore_index=True)
    numbers = part.pop(_ROW).to_numpy(np.int64)
    part = part.set_index(_INDEX).rename_axis(index_name)
    part = part.drop(columns=given.get("unused", []))
    found = _frames.batch(part, given, numbers.astype(np.uint64))
    return found.rows.assign(**{_ROW: numbers[found.first_rows]})


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(_ROW, kind="stable", ignore_index=True).drop(columns=_ROW)
