"""Arrays, dataframes and columnar files as the columns that the native module takes, and back."""

from __future__ import annotations

import numbers
import os
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._messages import DataError, reworded

if TYPE_CHECKING:
    import polars as pl

# A name, a kind, and an array or a list of text. A null among whole numbers or times is NULL.
Column: TypeAlias = tuple[str, str, Any]
NULL = np.iinfo(np.int64).min

_MAGIC = {b"PAR1\x15": "parquet", b"ARROW1\0": "ipc", b"\xff\xff\xff\xff": "ipc_stream"}
# Text that cannot be a number, a time or a missing value starts as a word does, and has few digits.
_WORD = re.compile(
    r"(?!nan?$|nat$|n/a$|null$|none$|nil$|inf)[^\W\d](\D*\d){0,5}\D*$", re.IGNORECASE
)
_DATED = re.compile(r"\d[-/:.]\w+[-/:.]\d|\d:\d\d")
_TIME_NAME = re.compile(r"time|date|epoch|^ts?$", re.IGNORECASE)


@dataclass
class Table:
    columns: list[Column]
    row_numbers: NDArray[np.uint64] | None = None
    file: tuple[str, str] | None = None


def is_a(value: object, module: str, *classes: str) -> bool:
    """A library that was never imported cannot have made the value."""
    library = sys.modules.get(module)
    return library is not None and isinstance(
        value, tuple(getattr(library, name) for name in classes)
    )


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_frame(value: object) -> bool:
    return is_a(value, "polars", "DataFrame", "LazyFrame") or is_a(value, "pandas", "DataFrame")


def _polars_column(series: pl.Series) -> Column:
    import polars as pl

    name, dtype = series.name, series.dtype
    if dtype == pl.Date or isinstance(dtype, pl.Datetime):
        zone = getattr(dtype, "time_zone", None)
        nanos = series.cast(pl.Datetime("ns", zone), strict=False).to_physical()
        return (
            name,
            "dates" if dtype == pl.Date else "utc" if zone else "local",
            nanos.fill_null(NULL).to_numpy(),
        )
    if dtype == pl.Time:
        return name, "clock", series.to_physical().fill_null(NULL).to_numpy()
    if dtype == pl.Duration:
        return (
            name,
            "durations",
            series.cast(pl.Duration("ns")).to_physical().fill_null(NULL).to_numpy(),
        )
    if dtype.is_integer() or dtype == pl.Boolean:
        whole = series.cast(pl.Int64, strict=False)
        if whole.null_count() == series.null_count():
            return name, "integers", whole.fill_null(NULL).to_numpy()
    if dtype.is_float() or dtype.is_integer():
        return name, "floats", series.cast(pl.Float64).to_numpy()
    if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
        return name, "text", ["(nested)"] * len(series)
    # Decimals keep all their digits as text.
    return name, "text", series.cast(pl.String).to_list()


def _numpy_column(name: str, array: Any, absent: Any, zone: object = None) -> Column:
    kind = array.dtype.kind
    if kind in "Mm":
        nanos = array.astype(f"{kind}8[ns]")
        if (
            array.dtype != nanos.dtype
            and (np.abs(array.astype(f"{kind}8[s]")[~np.isnat(array)].view(np.int64)) > 9e9).any()
        ):
            raise DataError(
                f"column {name!r} has a time that is out of range, which ends in the year 2152; check it"
            )
        nanos = nanos.view(np.int64)
        return (
            name,
            "durations" if kind == "m" else "utc" if zone else "local",
            np.where(absent, NULL, nanos),
        )
    if kind in "bi" or (kind == "u" and array.max(initial=0) < 2**63):
        return name, "integers", np.where(absent, NULL, array.astype(np.int64, copy=False))
    if kind in "fu":
        return name, "floats", np.where(absent, np.nan, array.astype(np.float64, copy=False))
    gone = np.broadcast_to(absent, array.shape)
    array = [int(cell) if isinstance(cell, bool) else cell for cell in array]
    return (
        name,
        "text",
        [
            None if lost or cell is None else str(cell)
            for cell, lost in zip(array, gone, strict=True)
        ],
    )


def _pandas_column(name: str, series: Any) -> Column:
    absent, dtype = np.asarray(series.isna()), series.dtype
    if dtype.kind in "Mm":
        zone = getattr(getattr(dtype, "pyarrow_dtype", dtype), "tz", None)
        unit = dtype if isinstance(dtype, np.dtype) else f"{dtype.kind}8[ns]"
        return _numpy_column(name, series.to_numpy(dtype=unit), absent, zone)
    if is_a(dtype, "pandas", "PeriodDtype"):
        return _pandas_column(name, getattr(series, "dt", series).to_timestamp())
    if dtype.kind in "biuf" and not isinstance(dtype, np.dtype):
        return _numpy_column(
            name, series.to_numpy(dtype=getattr(dtype, "numpy_dtype", float), na_value=0), absent
        )
    return _numpy_column(name, series.to_numpy(), absent)


def _one_dimension(values: Any) -> Any:
    if hasattr(values, "read"):
        raise TypeError("an open file cannot be read; give its path")
    if is_a(values, "dask.dataframe", "DataFrame", "Series"):
        raise TypeError(
            "only `hk.batch` takes a Dask frame; for this function, `.compute()` it first"
        )
    if isinstance(values, list | tuple) and any(value is np.ma.masked for value in values):
        values = [None if value is np.ma.masked else value for value in values]
    try:
        array = np.asanyarray(list(values) if hasattr(values, "__next__") else values)
    except ValueError as cause:
        raise DataError(
            "the values are lists of uneven length; for many series, use `hk.batch`"
        ) from cause
    if array.ndim == 0:
        raise DataError(
            f"one {type(values).__name__} is no series; give an array, or `hk.analyze` a path"
        )
    if array.ndim > 1 and sum(size != 1 for size in array.shape) > 1:
        raise DataError(
            f"the array has the shape {array.shape}, and a series has one axis; for many, use `hk.batch`"
        )
    return array if array.ndim == 1 else np.ravel(array)


def column(values: Any) -> Column:
    if is_a(values, "polars", "Series"):
        return _polars_column(values)
    if is_a(values, "pandas", "Series", "Index"):
        return _pandas_column("" if values.name is None else str(values.name), values)
    array = _one_dimension(values)
    return _numpy_column("", np.ma.getdata(array), np.ma.getmask(array))


def floats(values: Any, *, keep_gaps: bool = False) -> NDArray[np.float64]:
    """A contiguous float64 array is returned as it is. With `keep_gaps`, a missing value becomes NaN."""
    if is_frame(values):
        values = values.collect() if is_a(values, "polars", "LazyFrame") else values
        if len(values.columns) != 1:
            raise DataError(
                f"the frame has {len(values.columns)} columns; give one of them, or use `hk.analyze`"
            )
        values = values[values.columns[0]]
    if is_a(values, "pandas", "Series"):
        for _, times in index_of_times(values):
            if (
                not (times.is_monotonic_increasing or times.is_monotonic_decreasing)
                and times.dtype.kind != "O"
            ):
                raise DataError(
                    "the index holds times that are out of order; `sort_index()` first, or use `hk.analyze`"
                )
    if is_a(values, "polars", "Series") and (
        values.dtype.is_numeric() or str(values.dtype) == "Boolean"
    ):
        absent = values.is_null().to_numpy() if values.null_count() else None
        array = values.cast(float).to_numpy()
    elif is_a(values, "pandas", "Series", "Index") and not isinstance(values.dtype, np.dtype):
        absent, array = np.asarray(values.isna()), values.to_numpy(dtype=object, na_value=0)
    else:
        array = _one_dimension(values)
        absent, array = np.ma.getmask(array), np.ma.getdata(array)
    if array.dtype.kind == "O":
        absent = _absent_objects(array, absent)
        array = np.where(absent, 0, array)
    elif array.dtype.kind not in "biuf":
        remedy = "give times to `hk.analyze`" if array.dtype.kind in "Mm" else "convert them first"
        raise DataError(f"the values are of the type {array.dtype}, and not real numbers; {remedy}")
    array = np.require(array, np.float64, ["C", "A"])
    if absent is None or not absent.any():
        return array
    if keep_gaps:
        return np.where(absent, np.nan, array)
    remedy = reworded(
        "drop or fill it, or give `hk.analyze` the series with `--missing interpolate`"
    )
    raise DataError(f"the value at index {absent.argmax()} is null or masked; {remedy}")


def _absent_objects(array: Any, masked: Any) -> NDArray[np.bool_]:
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    absent = np.fromiter((cell is None or cell is missing for cell in array), bool, len(array))
    absent |= False if masked is None else masked
    for at, cell in enumerate(array):
        if not absent[at] and not isinstance(cell, numbers.Real | Decimal):
            raise DataError(
                f"the value at index {at} is {cell!r}, and not a number; convert it first"
            )
    return absent


def index_of_times(data: Any, named: Collection[str | None] = ()) -> list[tuple[str, Any]]:
    """The levels of a pandas index that hold times or are `named`, each with its name."""

    def counts(level: Any) -> bool:
        if level.dtype.kind in "Mm" or is_a(level, "pandas", "PeriodIndex"):
            return True
        if level.name is not None and (
            str(level.name) in named or _TIME_NAME.search(str(level.name))
        ):
            return True
        return (
            level.dtype.kind == "O" and len(level) > 0 and _DATED.search(str(level[0])) is not None
        )

    levels = map(data.index.get_level_values, range(data.index.nlevels))
    return [
        ("time" if level.name is None else str(level.name), level)
        for level in levels
        if counts(level)
    ]


def _may_matter(series: Any) -> bool:
    """Text is costly to convert, and counts only if it may hold numbers or times."""
    step = min(len(series), 16384) // 64 + 1
    sample = getattr(series, "iloc", series)[: 64 * step : step].to_list()
    return 4 * sum(_WORD.match(str(cell).strip()) is not None for cell in sample) <= 3 * len(sample)


def of_frame(frame: Any, named: Collection[str | None], skipped: Collection[str] = ()) -> Table:
    """The columns that are `named` or may be guessed, less those `skipped`."""
    labels, is_polars, columns = (
        [str(label) for label in frame.columns],
        is_a(frame, "polars", "DataFrame"),
        [],
    )
    levels = (
        []
        if is_polars
        else [level for level in index_of_times(frame, named) if level[0] not in labels]
    )
    # A position, or a name that is spelt otherwise, is found among all the columns.
    known = [*labels, *(name for name, _ in levels), None]
    keeps_all = len(labels) == len(skipped) + 1 or any(name not in known for name in named)
    for at, label in enumerate(labels):
        series = frame.to_series(at) if is_polars else frame.iloc[:, at]
        dtype = series.dtype
        is_typed = dtype.is_numeric() or dtype.is_temporal() if is_polars else dtype.kind in "iufMm"
        if label not in skipped and (
            is_typed or keeps_all or label in named or _may_matter(series)
        ):
            columns.append(_polars_column(series) if is_polars else _pandas_column(label, series))
    return Table(columns + [_pandas_column(name, level) for name, level in levels])


def is_trace(data: Any) -> bool:
    """Whether it is more than bare values."""
    return (
        is_path(data)
        or is_frame(data)
        or (is_a(data, "pandas", "Series") and bool(index_of_times(data)))
    )


def columnar(path: Any) -> tuple[pl.DataFrame, tuple[str, str]] | None:
    """The content of a Parquet or Arrow file, and its path and format."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return None
    with open(path, "rb") as file:
        start = file.read(8)
        format_ = next((name for magic, name in _MAGIC.items() if start.startswith(magic)), None)
        if format_ is None:
            return None
        import polars as pl

        file.seek(0)
        try:
            return getattr(pl, f"read_{format_}")(file), (os.fspath(path), format_)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as cause:
            remedy = "if it is cut off or damaged, write it again"
            raise DataError(
                f"{os.fspath(path)}: the table cannot be decoded ({cause}); {remedy}"
            ) from cause


def named_in(given: Mapping[str, Any]) -> list[str | None]:
    return [*(given.get(name) for name in ("column", "time", "size")), *given.get("columns", ())]


def source(data: Any, given: Mapping[str, Any]) -> str | Table:
    """Whatever may hold a trace, as the native module takes it."""
    if is_path(data):
        if (found := columnar(data)) is None:
            return str(os.fspath(data))
        return Table(of_frame(found[0], named_in(given)).columns, file=found[1])
    if is_a(data, "pandas", "Series") and index_of_times(data, named_in(given)):
        data = data.to_frame("value" if data.name is None else data.name)
    if is_frame(data):
        return of_frame(
            data.collect() if is_a(data, "polars", "LazyFrame") else data, named_in(given)
        )
    return Table([column(data)])


def to_polars(columns: list[Column]) -> pl.DataFrame:
    import polars as pl

    def series(name: str, kind: str, cells: Any) -> pl.Series:
        if kind == "text":
            return pl.Series(name, cells, pl.String)
        return (
            pl.Series(name, cells, nan_to_null=True)
            if kind == "floats"
            else pl.Series(name, cells).replace(NULL, None)
        )

    return pl.DataFrame([series(*column) for column in columns])


def to_pandas(columns: list[Column]) -> Any:
    import pandas as pd

    def array(kind: str, cells: Any) -> Any:
        if kind == "text":
            return pd.array(cells, dtype="string")
        return cells if kind == "floats" else pd.arrays.IntegerArray(cells, cells == NULL)

    return pd.DataFrame({name: array(kind, cells) for name, kind, cells in columns})
