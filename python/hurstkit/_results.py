"""Results. Their fields are those of the command line's JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._messages import reworded

if TYPE_CHECKING:
    from ._native import Held

_PROSE = {"message", "error", "note"}
_USERS_TEXT = {"path", "file", "column", "time_column"}


def _in_python(fields: dict[str, Any]) -> dict[str, Any]:
    for name, value in fields.items():
        if isinstance(value, str):
            if name in _PROSE:
                fields[name] = reworded(value)
            elif value in ("inf", "-inf") and name not in _USERS_TEXT:
                fields[name] = float(value)
    return fields


def parsed(held: Held | dict[str, str], *, as_records: bool = False) -> Any:
    hook = (lambda fields: Record(_in_python(fields))) if as_records else _in_python
    return json.loads(held.get("json") or "null", object_hook=hook)


class Record(Mapping[str, Any]):
    """A part of a result, such as a point or a warning. `point.scale` and `point["scale"]` are the same."""

    __module__ = "hurstkit"

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"there is no field {name!r}")
        return self._fields[name]

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            return (
                f"[{len(value)} items]"
                if isinstance(value, list) and len(value) > 4
                else repr(value)
            )

        return f"Record({', '.join(f'{name}={shown(value)}' for name, value in self.items())})"


class Result:
    """What all results share. The native one is formatted only when a field is first read."""

    def __init__(self, held: Held | dict[str, str]) -> None:
        self._held = held

    @cached_property
    def _fields(self) -> Any:
        return parsed(self._held, as_records=True)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or name not in self._fields:
                raise AttributeError(f"{type(self).__name__} has no field {name!r}")
            return self._fields[name]

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain dictionaries and lists. An infinite value is a float."""
        return dict(parsed(self._held))

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._held.get("json") == other._held.get("json")

    def __hash__(self) -> int:
        return hash(self._held.get("json"))

    def __reduce__(self) -> tuple[Any, ...]:
        # Stored pickles name the public class and these three forms, so neither may change.
        forms = {form: self._held.get(form) for form in ("json", "text", "picture")}
        return type(self), ({form: text for form, text in forms.items() if text is not None},)

    def __repr__(self) -> str:
        warnings = (
            f"warning [{warning.code}]: {warning.message}" for warning in self._fields.warnings
        )
        return "\n".join([reworded(self._held.get("text") or "").rstrip(), *warnings])


class Drawn(Result):
    """A result that draws itself in a notebook."""

    def to_svg(self) -> str:
        """The result as an SVG picture."""
        return self._held.get("picture") or ""

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def _repr_html_(self) -> str:
        # The picture alone would hide the warnings.
        import html

        picture = self.to_svg().replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
        return f'<pre style="white-space:pre-wrap">{html.escape(repr(self))}</pre>{picture}'


class Estimate(Result):
    """H by one method, with its evidence. The interval is one of 95%; a textbook regression has none."""

    __module__ = "hurstkit"

    method: str
    h: float
    se: float | None
    ci_low: float | None
    ci_high: float | None
    slope: float
    scale_min: float
    scale_max: float
    points: list[Record]
    verdict: str | None
    findings: list[Record]
    warnings: list[Record]

    def __repr__(self) -> str:
        shown = [f"method={self.method!r}", f"h={self.h:.4f}"]
        if self.ci_low is not None:
            shown += [f"ci_low={self.ci_low:.4f}", f"ci_high={self.ci_high:.4f}"]
        if self.verdict:
            shown.append(f"verdict={self.verdict!r}")
        if self.warnings:
            shown.append(f"warnings={[warning.code for warning in self.warnings]}")
        return f"Estimate({', '.join(shown)})"


class Description(Result):
    """What was read from a trace, and what was guessed."""

    __module__ = "hurstkit"

    input: Record
    warnings: list[Record]


class Analysis(Drawn):
    """H of one trace by several methods. The headline is that of `auto`."""

    __module__ = "hurstkit"

    h: float | None
    ci_low: float | None
    ci_high: float | None
    verdict: str | None
    findings: list[Record]
    estimates: list[Record]
    input: Record
    warnings: list[Record]


class Curve(Drawn):
    """H against the shape of a law, and the exponent c of H = a^-c by each method."""

    __module__ = "hurstkit"

    law: str
    length: int
    per_bin: float
    reps: int
    by_cv: bool
    seed: int
    points: list[Record]
    fits: list[Record]
    warnings: list[Record]


class Fit(Drawn):
    """Every law fitted to one sample, best first."""

    __module__ = "hurstkit"

    of: str
    choose: str
    best: str
    sample: Record
    fits: list[Record]
    hurst: Record
    input: Record
    warnings: list[Record]


class Queue(Drawn):
    """One queue at several loads, by several methods."""

    __module__ = "hurstkit"

    results: list[Record]
    arrivals: str | None
    service: str | None
    variance_coefficient: float | None
    target_blocking: float | None
    input: Record | None
    warnings: list[Record]


class Reproduction(Result):
    """The claims of some papers, each with its checks and its judgement."""

    __module__ = "hurstkit"

    seed: int
    papers: list[Record]
    warnings: list[Record]
