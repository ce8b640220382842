"""H of many series: dataframes, arrays and files."""

from __future__ import annotations

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native, _tables
from ._arguments import Layout, Methods, Scales, Whole, listed, text
from ._estimation import estimate
from ._messages import DataError, DataWarning, reworded
from ._tables import Column, is_a

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import Unpack

Span = Whole | str | datetime.timedelta | np.timedelta64 | None
Names = str | int | Iterable[str | int] | None


def batch(
    frame: Any,
    column: Names = None,
    by: Names = None,
    window: Span = None,
    step: Span = None,
    method: Methods = "auto",
    *,
    textbook: bool = False,
    scales: Scales = None,
    threads: int | None = None,
    **reading: Unpack[Layout],
) -> Any:
    """H of every group, column and window, one row for each method: `hurstkit batch`.

    A series that has no H gets its row, with the reason in `error`.

    Args:
        frame: A polars, pandas or Dask dataframe, which gives one of the same kind. Only Dask's stays lazy.
            Paths, a list of series, or the rows of a two-dimensional array give a polars one.
        column: The columns of values; by default every numeric one that is neither key nor time.
        by: The key columns. They keep their types, and a null key is a group of its own.
        window: The length of a rolling window, in bins or as a duration.
        step: From one window to the next; a whole window by default.
        method: One method or several.
        textbook: As for `estimate`.
        scales: As for `estimate`.
        threads: All cores by default. The results do not depend on it.
        **reading: The flags that read a trace, such as `bin="10ms"` or `missing="zero"`.

    >>> links = pl.DataFrame({"link": ["a"] * 4096 + ["b"] * 4096, "bytes": [*hk.fgn(4096, 0.5), *hk.fgn(4096, 0.9)]})
    >>> hk.batch(links, column="bytes", by="link").select("link", "verdict").rows()
    [('a', 'short-memory'), ('b', 'long-memory')]
    """
    given = settings(
        column,
        by,
        window,
        step,
        method,
        textbook=textbook,
        scales=scales,
        threads=threads,
        **reading,
    )
    if any(is_a(frame, library, "Series") for library in ("polars", "pandas", "dask.dataframe")):
        frame = frame.to_frame()
    if is_a(frame, "dask.dataframe", "DataFrame"):
        from .dask import _batch_frame

        return _batch_frame(frame, given)
    if is_a(frame, "polars", "LazyFrame"):
        return of_frame(frame.collect(), given)[0].lazy()
    if _tables.is_frame(frame):
        return of_frame(frame, given)[0]
    if isinstance(frame, Mapping):
        raise TypeError("give a dataframe in place of the dictionary")
    items = [frame] if _tables.is_path(frame) else list(frame)
    if items and all(map(_tables.is_path, items)):
        return of_files(items, given)
    if items and not isinstance(items[0], Iterable):
        items = [frame if isinstance(frame, np.ndarray) else items]
    if given["by"] or given["columns"]:
        raise TypeError("arrays have no columns; give a dataframe")
    return _tables.to_polars(
        _run([_tables.floats(item, keep_gaps=True) for item in items], given)[0]
    )


def settings(
    column: Any = None,
    by: Any = None,
    window: Span = None,
    step: Span = None,
    method: Methods = "auto",
    *,
    textbook: bool = False,
    scales: Scales = None,
    threads: int | None = None,
    **reading: Any,
) -> dict[str, Any]:
    given = _arguments.reading(reading) | _arguments.fitting(method, textbook, scales)
    given |= {
        "columns": [str(name) for name in listed(column)],
        "by": [str(name) for name in listed(by)],
    }
    given |= {"window": text(window), "step": text(step), "threads": threads}
    # Wrong options fail here, and not later on a worker.
    _native.batch([], given)
    return given


def _run(source: Any, given: dict[str, Any]) -> tuple[list[Column], _native.Held]:
    columns, held = _native.batch(source, given)
    name, kind, errors = columns.pop()
    return [*columns, (name, kind, [error and reworded(error) for error in errors])], held


def _first_rows(frame: Any, by: list[Any]) -> NDArray[np.int64]:
    """For each row, the first row of its group. That stands for keys of any type."""
    if is_a(frame, "polars", "DataFrame"):
        import polars as pl

        keys, place = (
            pl.DataFrame({str(at): frame.get_column(key) for at, key in enumerate(by)}),
            pl.int_range(pl.len(), dtype=pl.Int64),
        )
        # A group's rows mostly come in runs, and only the first of each needs a look.
        changes = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
        starts = np.r_[
            0, keys.select(changes).to_series()[1:].arg_true().to_numpy().astype(np.int64) + 1
        ]
        firsts = (
            keys[starts]
            .with_columns(place.alias("\0"))
            .select(pl.col("\0").first().over(keys.columns))
            .to_series()
            .to_numpy()
        )
        return np.repeat(starts[firsts], np.diff(starts, append=len(frame)))
    groups = (
        frame.groupby([frame[key] for key in by], sort=False, dropna=False, observed=True)
        .ngroup()
        .to_numpy()
    )
    first = np.full(len(frame), len(frame))
    np.minimum.at(first, groups, np.arange(len(frame)))
    return np.asarray(first[groups], np.int64)


def key_labels(frame: Any, by: list[str]) -> list[Any]:
    """As the command line finds a column: by its name, in any letter case, or by its position."""
    labels = list(frame.columns)

    def find(key: str) -> Any:
        found = [label for label in labels if str(label) == key]
        found = found or [
            label for label in labels if str(label).strip().casefold() == key.strip().casefold()
        ]
        found = found or [label for at, label in enumerate(labels, 1) if str(at) == key]
        if len(found) != 1:
            cause = "several columns are named" if found else "there is no column"
            raise DataError(
                f"{cause} {key!r}; give `by=` one of {', '.join(repr(str(label)) for label in labels)}"
            )
        return found[0]

    return [find(key) for key in by]


def of_frame(
    frame: Any,
    given: dict[str, Any],
    row_numbers: NDArray[np.uint64] | None = None,
    file: tuple[str, str] | None = None,
) -> tuple[Any, NDArray[np.int64], _native.Held]:
    """The result, the first row of each of its rows' groups, and the native batch."""
    is_polars, by = is_a(frame, "polars", "DataFrame"), given["by"]
    if not is_polars and (
        levels := [key for key in by if key in frame.index.names and key not in frame.columns]
    ):
        frame = frame.reset_index(levels)
    keys = key_labels(frame, by)
    by = [str(key) for key in keys]
    given = given | {"by": by}
    if len(frame):
        table = _tables.of_frame(frame, _tables.named_in(given), by)
        table.row_numbers, table.file = row_numbers, file
        if by:
            # The keys keep their places, for columns that are given by position.
            rows = _first_rows(frame, keys)
            for at in sorted(list(frame.columns).index(key) for key in keys):
                table.columns.insert(at, (str(frame.columns[at]), "integers", rows))
        columns, held = _run(table, given)
    else:
        columns, held = _run([], given)
    # The table is `file`, the keys under the names that they must take, and the rest.
    named, columns = columns[1 : 1 + len(by)], [columns[0], *columns[1 + len(by) :]]
    first = np.asarray(named[0][2] if by and len(frame) else np.zeros(len(columns[0][2])), np.int64)
    result: Any = _tables.to_polars(columns) if is_polars else _tables.to_pandas(columns)
    for at, (key, (name, _, _)) in enumerate(zip(keys, named, strict=True), 1):
        if is_polars:
            result.insert_column(at, frame.get_column(key).gather(first).alias(name))
        else:
            result.insert(at, name, frame[key].iloc[first].reset_index(drop=True))
    return result, first, held


def _of_columnar(path: str, given: dict[str, Any]) -> pl.DataFrame | None:
    import polars as pl

    try:
        found = _tables.columnar(path)
        if found is not None and found[0].is_empty():
            raise DataError("the table has no rows; check the step that wrote it")
        return found and of_frame(found[0], given, file=found[1])[0]
    except DataError as error:
        rows = _tables.to_polars(_run([np.empty(0)], given | {"window": None, "step": None})[0])
        failed = rows.with_columns(
            file=pl.lit(path), column=pl.lit(None, pl.String), length=pl.lit(None, pl.Int64)
        )
        names = [name for name, _, _ in _run([], given)[0]]
        keys = [pl.lit(None).alias(name) for name in names[1 : 1 + len(given["by"])]]
        return failed.with_columns(*keys, error=pl.lit(str(error))).select(names)


def of_files(paths: Iterable[Any], given: dict[str, Any]) -> pl.DataFrame:
    import polars as pl

    parts: list[pl.DataFrame] = []
    tried = [(path, _of_columnar(path, given)) for path in map(os.fspath, paths)]
    # Neighbours in other formats go to the library together, which spreads them over its threads.
    for is_columnar, run in groupby(tried, lambda pair: pair[1] is not None):
        if is_columnar:
            parts.extend(part for _, part in run if part is not None)
        else:
            parts.append(_tables.to_polars(_run([path for path, _ in run], given)[0]))
    # A key keeps its type only where all the files that have one agree.
    for at in range(1, 1 + len(given["by"])):
        keys = [part.to_series(at) for part in parts]
        types = [key.dtype for key in keys if key.null_count() < len(key)]
        dtype = types[0] if types and all(other == types[0] for other in types) else pl.String
        for part, key in zip(parts, keys, strict=True):
            part.replace_column(at, key.cast(dtype).alias(keys[0].name))
    return pl.concat(parts)


def hurst(
    column: str | pl.Expr,
    method: str = "auto",
    textbook: bool = False,
    scales: Scales = None,
    *,
    strict: bool = False,
) -> pl.Expr:
    """H of a column, as a polars expression for `select`, `group_by().agg()` and `over`.

    The values count in the order of their rows. A group that has no H gives null, and a `DataWarning` says why;
    with `strict` it is an error. `batch` also gives intervals, verdicts and warnings.

    >>> frame = pl.DataFrame({"link": "a", "bytes": hk.fgn(16384, 0.8)})
    >>> frame.group_by("link").agg(hk.hurst("bytes").round(1)).rows()
    [('a', 0.8)]
    """
    import polars as pl

    if not isinstance(method, str) or not isinstance(column, str | pl.Expr):
        raise TypeError(
            "give `hk.hurst` one column and one method; `pl.col(a, b)` stands for several columns"
        )
    scales = settings(method=method, scales=scales)["scales"]

    def h_of(values: pl.Series) -> float | None:
        try:
            return estimate(values, method, textbook, scales).h
        except DataError as error:
            if strict:
                raise
            warnings.warn(f"H is null: {error}", DataWarning, stacklevel=1)
            return None

    values = pl.col(column) if isinstance(column, str) else column
    return values.map_batches(h_of, return_dtype=pl.Float64, returns_scalar=True)
