"""Batches over the workers of a Dask cluster. It needs the extra `hurstkit[dask]`."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import delayed

from . import _batch, _tables
from ._results import parsed

__all__ = ["batch_files"]

_Path = str | os.PathLike[str]
_ROW = "__hurstkit_row__"
_INDEX = "__hurstkit_index__"
# As many as the guesses look at.
_SAMPLE_ROWS = 16_384
_SAMPLE_GROUPS = 200


def _ones(part: pd.DataFrame) -> pd.Series:
    return pd.Series(np.ones(len(part), np.int64), index=part.index)


def _numbered(part: pd.DataFrame, counts: pd.Series) -> pd.DataFrame:
    numbered = part.reset_index(drop=True)
    return numbered.assign(**{_INDEX: part.index.array, _ROW: counts.to_numpy(np.int64) - 1})


def _layout(first: pd.DataFrame, given: dict[str, Any]) -> dict[str, Any]:
    """The guesses, made once. After the shuffle each part would guess for itself, and miss a column of row numbers."""
    if not given["by"] or first.empty:
        return given
    keys = _batch.key_labels(first, given["by"])
    groups = first.groupby(keys, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    sample = first[(groups < _SAMPLE_GROUPS) | (np.arange(len(first)) < _SAMPLE_ROWS)]
    quick = given | {"method": "aggvar", "scales": None, "window": None, "step": None}
    rows = parsed(_batch.of_frame(sample, quick)[2])["rows"]
    kind, time, given = rows[0]["kind"], rows[0]["time_column"], dict(given)
    # Two times lie on any grid.
    given["guessed_kind"] = kind if np.bincount(groups).max() > 2 else None
    if kind != "intervals":
        given["time"] = given.get("time") or time
    if given["guessed_kind"] in ("series", "cumulative") or time is None:
        given["columns"] = list(dict.fromkeys(row["column"] for row in rows))
    if time is None:
        given["unused"] = [
            label
            for label in first.columns
            if label not in keys and str(label) not in given["columns"]
        ]
    return given


def _of_partition(part: pd.DataFrame, given: dict[str, Any], index_name: Any) -> pd.DataFrame:
    # A shuffle does not keep the order of the rows, and H depends on it.
    part = part.sort_values(_ROW, ignore_index=True)
    rows = part.pop(_ROW).to_numpy(np.int64)
    part = part.set_index(_INDEX).rename_axis(index_name).drop(columns=given.get("unused", []))
    result, first, _ = _batch.of_frame(part, given, rows.astype(np.uint64))
    return result.assign(**{_ROW: rows[first]})


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(_ROW, kind="stable", ignore_index=True).drop(columns=_ROW)


def _batch_frame(frame: Any, given: dict[str, Any]) -> Any:
    if frame.index.name in given["by"] and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    keys, name = _batch.key_labels(frame, given["by"]), frame.index.name
    given = given | {"by": [str(key) for key in keys]}
    if frame._meta.index.nlevels > 1:
        frame, name = frame.reset_index(), None
    counts = frame.map_partitions(_ones, meta=_ones(frame._meta)).cumsum()
    meta = _numbered(frame._meta, _ones(frame._meta))
    numbered = frame.map_partitions(
        _numbered, counts, meta=meta, align_dataframes=False, clear_divisions=True
    )
    gathered = (
        numbered.shuffle(keys, ignore_index=True) if keys else numbered.repartition(npartitions=1)
    )
    layout = delayed(_layout)(frame.partitions[0], given)
    rows = gathered.map_partitions(
        _of_partition, layout, name, meta=_of_partition(meta, given, name)
    )
    return rows.repartition(npartitions=1).map_partitions(_in_order, meta=_in_order(rows._meta))


def _of_files(paths: list[str], given: dict[str, Any]) -> pd.DataFrame:
    import polars as pl

    rows = _batch.of_files(paths, given) if paths else _tables.to_polars(_batch._run([], given)[0])
    rows = rows.with_columns(pl.col(rows.columns[1 : 1 + len(given["by"])]).cast(pl.String))
    return _tables.to_pandas([_tables.column(column) for column in rows.get_columns()])


def batch_files(paths: _Path | Iterable[_Path], **options: Any) -> dd.DataFrame:
    """As `hurstkit.batch` on paths, but lazy, with one task for each file. Every worker must reach the paths.

    Keys come back as text, since the files may give them different types.

    >>> from hurstkit.dask import batch_files
    >>> list(batch_files(["data/sample.pcap.gz"], bin="10ms").compute()["verdict"])
    ['long-memory']
    """
    given = _batch.settings(**options)
    tasks = [
        [os.fspath(path)] for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ] or [[]]
    lazy: dd.DataFrame = dd.from_map(_of_files, tasks, args=[given], meta=_of_files([], given))
    return lazy
