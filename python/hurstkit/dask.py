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
from ._messages import DataError
from ._results import parsed

__all__ = ["batch_files"]

_ROW = "__hurstkit_row__"
_INDEX = "__hurstkit_index__"
# More rows than the guesses look at.
_SAMPLE = 20_000


def _ones(part: pd.DataFrame) -> pd.Series:
    return pd.Series(np.ones(len(part), np.int64), index=part.index)


def _numbered(part: pd.DataFrame, counts: pd.Series) -> pd.DataFrame:
    numbered = part.reset_index(drop=True)
    if part.index.dtype.kind in "Mm":
        numbered[_INDEX] = part.index
    return numbered.assign(**{_ROW: counts.to_numpy(np.int64) - 1})


def _layout(first: pd.DataFrame, given: dict[str, Any]) -> dict[str, Any]:
    """Which columns hold the times and the values. After the shuffle, a row number would no longer look like one."""
    try:
        quick = given | {"method": "aggvar", "scales": None, "window": None, "step": None}
        rows = parsed(_batch.of_frame(first.head(_SAMPLE), quick)[2])["rows"]
    except DataError:
        return given
    if not rows:
        return given
    columns = given["columns"]
    if rows[0]["kind"] in ("series", "cumulative") and not columns:
        columns = list(dict.fromkeys(row["column"] for row in rows))
    time = rows[0]["time_column"]
    unused = [] if time else [name for name in map(str, first.columns) if name not in [*columns, *given["by"]]]
    return given | {"time": time, "columns": columns, "unused": unused}


def _of_partition(part: pd.DataFrame, given: dict[str, Any], index_name: Any) -> pd.DataFrame:
    # A shuffle does not keep the order of the rows, and H depends on it.
    part = part.sort_values(_ROW, ignore_index=True)
    rows = part.pop(_ROW).to_numpy(np.int64)
    if _INDEX in part:
        part = part.set_index(_INDEX).rename_axis(index_name)
    part = part[[label for label in part.columns if str(label) not in given.get("unused", ())]]
    result, first, _ = _batch.of_frame(part, given, rows.astype(np.uint64))
    return result.assign(**{_ROW: rows[first]})


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(_ROW, kind="stable", ignore_index=True).drop(columns=_ROW)


def _batch_frame(frame: Any, given: dict[str, Any]) -> Any:
    if frame.index.name in given["by"] and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    keys, name = _batch.key_labels(frame, given["by"]), frame.index.name
    counts = frame.map_partitions(_ones, meta=_ones(frame._meta)).cumsum()
    meta = _numbered(frame._meta, _ones(frame._meta))
    numbered = frame.map_partitions(_numbered, counts, meta=meta, align_dataframes=False, clear_divisions=True)
    gathered = numbered.shuffle(keys, ignore_index=True) if keys else numbered.repartition(npartitions=1)
    layout = delayed(_layout)(frame.partitions[0], given)
    rows = gathered.map_partitions(_of_partition, layout, name, meta=_of_partition(meta, given, name))
    return rows.repartition(npartitions=1).map_partitions(_in_order, meta=_in_order(rows._meta))


def _of_files(paths: list[str], given: dict[str, Any]) -> pd.DataFrame:
    import polars as pl

    rows = _batch.of_files(paths, given) if paths else _tables.to_polars(_batch._run([], given)[0])
    rows = rows.with_columns(pl.col(rows.columns[1 : 1 + len(given["by"])]).cast(pl.String))
    return _tables.to_pandas([_tables.column(column) for column in rows.get_columns()])


def batch_files(paths: Iterable[str | os.PathLike[str]], **options: Any) -> dd.DataFrame:
    """As `hurstkit.batch` on paths, but lazy, with one task for each file. Every worker must reach the paths.

    Keys come back as text, since the files may give them different types.

    >>> from hurstkit.dask import batch_files
    >>> list(batch_files(["data/sample.pcap.gz"], bin="10ms").compute()["verdict"])
    ['long-memory']
    """
    given = _batch.settings(**options)
    tasks = [[os.fspath(path)] for path in paths] or [[]]
    lazy: dd.DataFrame = dd.from_map(_of_files, tasks, args=[given], meta=_of_files([], given))
    return lazy
