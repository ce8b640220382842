"""A series in any form as the bare floats that an estimator takes, in their order.

This path goes around the reader, so it must itself refuse what is no series of numbers.
"""

import numbers
import sys
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._columns import one_dimension
from ._errors import DataError
from ._objects import collected, is_a, is_frame
from ._tables import levels_of_times


def floats(values: Any, *, keep_gaps: bool = False) -> NDArray[np.float64]:
    """A contiguous float64 array is returned as it is. With `keep_gaps`, a null becomes NaN."""
    if is_frame(values):
        values = _only_column(collected(values))
    if is_a(values, "pandas", "Series"):
        _check_order(values)
    array, absent = _array_and_nulls(values)
    if array.dtype.kind == "O":
        absent = _null_objects(array, absent)
        array = np.where(absent, 0, array)
    elif array.dtype.kind not in "biuf":
        remedy = "give times to `hk.analyze`" if array.dtype.kind in "Mm" else "convert them first"
        raise DataError(f"the values are of the type {array.dtype}, and not real numbers; {remedy}")

    real: NDArray[np.float64] = np.require(array, np.float64, ["C", "A"])
    if not absent.any():
        return real
    if keep_gaps:
        return np.where(absent, np.nan, real)
    raise DataError(
        f"the value at index {absent.argmax()} is null or masked; drop or fill it, "
        'or give `hk.analyze` the series with `missing="interpolate"`'
    )


def _only_column(frame: Any) -> Any:
    if len(frame.columns) != 1:
        raise DataError(
            f"the frame has {len(frame.columns)} columns; give one of them, or use `hk.analyze`"
        )
    return frame[frame.columns[0]]


def _check_order(series: Any) -> None:
    for _, times in levels_of_times(series):
        # The order of dates that are text says nothing.
        if times.dtype.kind == "O":
            continue
        if not (times.is_monotonic_increasing or times.is_monotonic_decreasing):
            raise DataError(
                "the index holds times that are out of order; "
                "`sort_index()` first, or use `hk.analyze`"
            )


def _array_and_nulls(values: Any) -> tuple[Any, Any]:
    """The values, and a mask of the nulls among them, which may be a single `False`."""
    if is_a(values, "polars", "Series") and (
        values.dtype.is_numeric() or str(values.dtype) == "Boolean"
    ):
        absent = values.is_null().to_numpy() if values.null_count() else np.ma.nomask
        return values.cast(float).to_numpy(), absent
    if is_a(values, "pandas", "Series", "Index") and not isinstance(values.dtype, np.dtype):
        return values.to_numpy(dtype=object, na_value=0), np.asarray(values.isna())
    array = one_dimension(values)
    return np.ma.getdata(array), np.ma.getmask(array)


def _null_objects(array: Any, masked: Any) -> NDArray[np.bool_]:
    """The nulls in an array of Python objects. All the others must be numbers."""
    pandas_null = getattr(sys.modules.get("pandas"), "NA", None)
    absent = np.fromiter((cell is None or cell is pandas_null for cell in array), bool, len(array))
    absent |= masked
    for at, cell in enumerate(array):
        if not absent[at] and not isinstance(cell, numbers.Real | Decimal):
            raise DataError(
                f"the value at index {at} is {cell!r}, and not a number; convert it first"
            )
    return absent
