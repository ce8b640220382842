"""Python's values as the text that the command line would be given."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

Whole: TypeAlias = int | np.integer[Any]
Duration: TypeAlias = str | float | datetime.timedelta | np.timedelta64
Methods: TypeAlias = str | Iterable[str] | None
Scales: TypeAlias = str | Iterable[Whole | float] | None


class Layout(TypedDict, total=False):
    """How to read a trace, but for its column of values. The names are those of the flags."""

    kind: Literal["series", "cumulative", "events", "intervals"] | None
    time: str | int | None
    size: str | int | None
    time_unit: Literal["s", "ms", "us", "ns"] | None
    date_order: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None
    sheet: str | int | None
    bin: Duration | None
    from_: Duration | datetime.date | np.datetime64 | None
    to: Duration | datetime.date | np.datetime64 | None
    measure: Literal["packets", "bytes"] | None
    missing: Literal["error", "drop", "zero", "interpolate"] | None


class Reading(Layout, total=False):
    """How to read a trace."""

    column: str | int | None


def listed(values: Any) -> list[Any]:
    """None is no value, and a scalar is one."""
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def text(value: Any) -> str | None:
    if isinstance(value, np.timedelta64):
        return f"{value.astype('m8[ns]').astype(np.int64)}ns"
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(microseconds=1) * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return None if value is None else str(value)


def joined(values: Any) -> str | None:
    return None if values is None else ",".join(text(value) or "" for value in listed(values))


def fitting(method: Methods, textbook: bool, scales: Scales) -> dict[str, Any]:
    return {"method": joined(method), "textbook": bool(textbook), "scales": joined(scales)}


def check_names(given: Iterable[str], known: Iterable[str]) -> None:
    names = sorted(known)
    for name in given:
        if name not in names:
            raise TypeError(
                f"there is no argument {name!r}; those that may be added are {', '.join(names)}"
            )


def reading(given: Mapping[str, Any]) -> dict[str, Any]:
    check_names(given, Reading.__annotations__)
    return {name: text(value) for name, value in given.items() if value is not None}


def report(path: str | os.PathLike[str] | None, call: str, **arguments: Any) -> dict[str, Any]:
    """Where to write a page, and the call that makes it again."""
    if path is None:
        return {}
    if not os.fspath(path).lower().endswith((".html", ".htm")):
        raise ValueError("give `report=` a name that ends in .html")
    given = {**arguments, "report": os.fspath(path)}
    return {
        "report": path,
        "call": f"hk.{call}{', '.join(f'{name}={value!r}' for name, value in given.items() if value)})",
    }
