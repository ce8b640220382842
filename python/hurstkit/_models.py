"""Traffic models, queues, and the papers that they come from."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native, _tables
from ._arguments import Methods, Reading, Whole, joined, listed
from ._messages import DataError
from ._results import Curve, Fit, Queue, Reproduction

if TYPE_CHECKING:
    import polars as pl
    from typing_extensions import Unpack

_SETTINGS = {
    "fgn": ["hurst"],
    "farima": ["hurst"],
    "onoff": ["shape", "on", "off", "mean_on", "mean_off", "sources"],
    "renewal": ["law", "mean", "hurst", "sizes", "mean_size"],
}


def _check_counts(length: Whole, seed: Whole) -> None:
    if not all(isinstance(number, int | np.integer) for number in (length, seed)):
        raise TypeError(
            f"the length and the seed are whole numbers, and not {length!r} and {seed!r}"
        )
    if length < 1 or seed < 0:
        raise ValueError(
            f"give a length of at least 1 and a seed of at least 0, and not {length} and {seed}"
        )


def fgn(n: Whole, hurst: float, seed: Whole = 0) -> NDArray[np.float64]:
    """Exact fractional Gaussian noise of mean 0 and variance 1.

    >>> hk.fgn(1009, 0.8).shape
    (1009,)
    """
    _check_counts(n, seed)
    return _native.gaussian(True, int(n), hurst, int(seed))


def generate(
    model: Literal["fgn", "farima", "onoff", "renewal"],
    length: int,
    *,
    seed: int = 0,
    **settings: Any,
) -> pl.DataFrame:
    """Traffic of known properties, as the column `value`, or for `renewal` as `time` and `size`.

    Args:
        model: The model.
        length: The number of values or of packets.
        seed: Fixes the randomness.
        **settings: The flags of `hurstkit generate`. `fgn` and `farima` take `hurst`. `onoff` takes `shape`, or the
            laws `on` and `off`; `mean_on`, `mean_off` and `sources`. `renewal` takes `law`, `mean`, `hurst`, `sizes`
            and `mean_size`.

    >>> hk.generate("renewal", 1000, law="lomax:shape=1.5", mean="1ms").columns
    ['time', 'size']
    """
    if model not in _SETTINGS:
        raise ValueError(f"unknown model {model!r}; choose from {', '.join(_SETTINGS)}")
    _arguments.check_names(settings, _SETTINGS[model])
    _check_counts(length, seed)
    if model == "renewal":
        times, sizes = _native.renewal(
            length, seed, settings | {"mean": _arguments.text(settings.get("mean"))}
        )
        return _tables.to_polars([("time", "floats", times), ("size", "integers", sizes)])
    if model == "onoff":
        if settings.get("shape") is None and not (settings.get("on") and settings.get("off")):
            raise TypeError("this model needs `shape`, or the laws `on` and `off`")
        pareto = f"pareto:shape={settings.get('shape')}"
        values = _native.onoff(
            length, seed, settings | {name: settings.get(name) or pareto for name in ("on", "off")}
        )
    elif "hurst" in settings:
        values = _native.gaussian(model == "fgn", length, settings["hurst"], seed)
    else:
        raise TypeError("this model needs `hurst`")
    return _tables.to_polars([("value", "floats", values)])


def curve(
    law: Literal["lomax", "pareto", "onoff", "weibull", "gamma"] | None = None,
    *,
    shapes: float | Iterable[float] | None = None,
    cv: float | Iterable[float] | None = None,
    length: int | None = None,
    per_bin: float | None = None,
    reps: int | None = None,
    method: Methods = None,
    seed: int = 0,
) -> Curve:
    """H against the shape a of simulated traffic, beside a^-0.78 and (3-a)/2: `hurstkit curve`.

    The arguments are its flags, with the same defaults.

    >>> fit = hk.curve(reps=4, method="rs").fits[0]
    >>> fit.rmse_power < fit.rmse_linear
    True
    """
    given = {"law": law, "shapes": listed(shapes), "cv": listed(cv), "method": joined(method)}
    return Curve(
        _native.curve({**given, "length": length, "per_bin": per_bin, "reps": reps, "seed": seed})
    )


def fit(
    x_or_path: Any,
    *,
    of: Literal["intervals", "sizes", "counts"] | None = None,
    choose: Literal["likelihood", "delay"] | None = None,
    service: str | None = None,
    seed: int = 0,
    **reading: Unpack[Reading],
) -> Fit:
    """A law for the intervals, the sizes or the counts of a trace: `hurstkit fit`.

    A file or a dataframe is read as a trace. A bare series is itself the sample, unless `kind` says what it is.

    >>> hk.fit(hk.generate("renewal", 20000, law="gamma:cv=0.5")).best
    'gamma'
    """
    read = _arguments.reading(reading)
    given = read | {"of": of, "choose": choose, "service": service, "seed": seed}
    if "kind" not in read and not _tables.is_trace(x_or_path):
        x_or_path = list(x_or_path) if hasattr(x_or_path, "__next__") else x_or_path
        are_gaps = of in (None, "intervals")
        if _tables.column(x_or_path)[1] != "durations":
            sample = _tables.floats(x_or_path, keep_gaps=bool(read))
            if (
                are_gaps
                and len(sample) > 20
                and sample[0] < sample[-1]
                and (np.diff(sample) >= 0).all()
            ):
                raise DataError(
                    'these values never fall; give `kind="events"` for times, or else `kind="intervals"`'
                )
            if not read:
                return Fit(_native.fit(sample, given))
        given["kind"] = "intervals" if are_gaps else "series"
    return Fit(_native.fit(_tables.source(x_or_path, given), given))


def queue(
    load: float | Iterable[float] | None = None,
    *,
    arrivals: str | None = None,
    trace: Any = None,
    hurst: float | None = None,
    service: str | None = None,
    method: Methods = None,
    rate: str | float | Iterable[str | float] | None = None,
    mapping: Literal["power", "linear", "weibull"] | None = None,
    capacity: int | None = None,
    blocking: float | None = None,
    distribution: bool = False,
    length: int | None = None,
    reps: int | None = None,
    seed: int = 0,
    **reading: Unpack[Reading],
) -> Queue:
    """The delay and the loss at one server, or the buffer that it needs: `hurstkit queue`.

    The arguments are its flags, with the same defaults. `trace` is a path, a dataframe or a series.

    >>> hk.queue(0.5, arrivals="exp", service="det").results[0].delay
    1.5
    """
    loads = listed(load)
    if load is not None and not loads:
        raise ValueError("give `load=` at least one load")
    given = _arguments.reading(reading)
    given |= {"load": loads, "rate": [str(each) for each in listed(rate)], "method": joined(method)}
    given |= {"arrivals": arrivals, "hurst": hurst, "service": service, "mapping": mapping}
    given |= {"capacity": capacity, "blocking": blocking, "distribution": distribution}
    given |= {"length": length, "reps": reps, "seed": seed}
    return Queue(_native.queue(None if trace is None else _tables.source(trace, given), given))


def reproduce(
    paper: Literal["lozhkovskyi", "samouylov", "maharramov", "popoola"] | None = None,
    *,
    seed: int = 0,
    report: str | os.PathLike[str] | None = None,
) -> Reproduction:
    """The claims of one paper or of all four, computed anew and judged: `hurstkit reproduce`.

    >>> claim = hk.reproduce("maharramov").papers[0].claims[0]
    >>> claim.id, claim.judgement
    ('sample-mean', 'holds')
    """
    given = {"paper": paper, "seed": seed}
    return Reproduction(_native.reproduce(given | _arguments.report(report, "reproduce(", **given)))
