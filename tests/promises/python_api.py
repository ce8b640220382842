"""The Python package: names, arguments, the fields of results and the columns of dataframes."""

import importlib
import inspect
import warnings
from collections import defaultdict
from pathlib import Path

import columns
import flags
import json_fields

MODULES = ["hurstkit", "hurstkit.dask"]
# Calls whose results are walked. Together they give every field a value. `reproduce` is
# slow, so its fields are left to the check of the JSON and to its pickle.
RESULTS = [
    'hk.info("sample.pcap.gz")',
    'hk.info("late.csv")',
    'hk.info("dated.csv")',
    "hk.estimate(hk.fgn(4096, 0.8))",
    'hk.estimate(pl.read_csv("cycle.csv")["value"])',
    'hk.analyze("sample.pcap.gz")',
    'hk.analyze("cycle.csv", bin="1s")',
    'hk.analyze("shift.csv", bin="1s")',
    'hk.analyze("outage.csv", bin="1s")',
    'hk.analyze("trend.csv")',
    'hk.analyze("smooth.csv")',
    'hk.analyze("dated.csv", scales=[2, 3, 4])',
    "hk.curve(shapes=[1.2, 1.5, 1.8], length=1024, reps=3)",
    'hk.curve("weibull", cv=[2, 3], length=1024, reps=3)',
    'hk.fit("late.csv", choose="delay")',
    'hk.fit("heavy.pcap")',
    'hk.fit("packets.csv", of="counts")',
    'hk.queue(trace="late.csv", rate="10Mbit/s", blocking=0.01, reps=4)',
    'hk.queue(0.5, trace="heavy.pcap", method=["simulate", "norros"], reps=4)',
    'hk.queue(0.5, arrivals="gamma:cv=0.3", service="exp", method="normal-laplace")',
    'hk.queue(0.5, arrivals="gamma:cv=2", service="exp", method="normal-laplace")',
    "hk.queue(0.5, hurst=0.8)",
    'hk.queue(0.5, arrivals="exp", service="exp", distribution=True)',
    'hk.queue(0.5, arrivals="lomax:shape=1.5", method="simulate,norros", length=20000, reps=4)',
]
FRAMES = [
    'hk.read("packets.csv")',
    'hk.read("dated.csv")',
    'hk.generate("fgn", 16, hurst=0.8)',
    'hk.generate("renewal", 16, law="exp")',
    'hk.batch("noise.csv")',
    "hk.batch([hk.fgn(1024, 0.8)])",
    'hk.batch(pl.read_csv("links.csv"), by=["link", "port"], window=1024)',
    'hk.batch(pd.read_csv("links.csv"), by=["link", "port"], window=1024)',
    'hk.dask.batch_files("noise.csv")',
    'pl.read_csv("noise.csv").select(hk.hurst("value"))',
]
# A signature does not show what `**reading` takes. So the name of every flag is tried in the
# braces, with None.
OPEN_CALLS = [
    'hk.info("noise.csv", {})',
    'hk.read("noise.csv", {})',
    'hk.analyze("short.csv", {})',
    'hk.batch("short.csv", {})',
    'hk.dask.batch_files("short.csv", {})',
    "hk.fit(hk.fgn(256, 0.5) + 10, {})",
    'hk.queue(0.5, arrivals="exp", {})',
    'hk.generate("onoff", 16, shape=1.5, {})',
    'hk.generate("renewal", 16, law="exp", {})',
]
WORKS = " works"
NEEDS = " needs only: "
# How a class is built, pickled and given its fields is its own affair. The outcomes are checked.
MACHINERY = {"__init__", "__reduce__", "__getattr__", "__dir__"}


def evaluate(call):
    importlib.import_module("hurstkit.dask")
    libraries = {"hk": "hurstkit", "pl": "polars", "pd": "pandas"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return eval(
            call, {short: importlib.import_module(name) for short, name in libraries.items()}
        )


def works(call):
    try:
        evaluate(call)
    except (TypeError, ValueError, AttributeError, SyntaxError):
        return False
    return True


def arguments(label, function):
    promises = []
    required = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        is_open = parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        if is_open or parameter.name == "self":
            continue
        if parameter.kind != parameter.POSITIONAL_ONLY:
            promises.append(f"{label} takes {parameter.name} by name")
        if parameter.kind != parameter.KEYWORD_ONLY:
            promises.append(f"{label} takes {parameter.name} in place {place}")
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            promises.append(f"{label} has the default {parameter.name}={parameter.default!r}")
    return [label + NEEDS + (" ".join(required) or "nothing"), *promises]


def is_ours(value):
    return getattr(value, "__module__", "").startswith("hurstkit")


def members(label, cls):
    promises = [f"{label} is a {base.__name__}" for base in cls.__mro__[1:-1] if not is_ours(base)]
    for name, member in inspect.getmembers(cls):
        # Names such as `_repr_svg_` and `__eq__` are called by notebooks and by Python.
        is_public = not name.startswith("_") or (name.endswith("_") and name not in MACHINERY)
        if is_public and inspect.isfunction(member) and is_ours(member):
            promises += (
                [f"{label}.{name}"]
                if name.startswith("_")
                else arguments(f"{label}.{name}", member)
            )
    return promises


def names():
    promises = []
    for module in map(importlib.import_module, MODULES):
        own = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]
        exported = getattr(module, "__all__", [name for name in own if not name.startswith("_")])
        for name in exported:
            label = f"{module.__name__}.{name}"
            value = getattr(module, name)
            promises.append(label)
            if inspect.isclass(value):
                promises += members(label, value)
                promises += [
                    f"{label} is a {base.__name__}"
                    for base in value.__mro__[1:]
                    if base.__name__ in exported
                ]
            elif callable(value):
                promises += arguments(label, value)
    if isinstance(evaluate("getattr(hk, '__version__', None)"), str):
        promises.append("hurstkit.__version__")
    if Path(evaluate("hk.__file__")).with_name("py.typed").exists():
        promises.append("hurstkit is typed")
    return promises


def by_attribute(value):
    """A result as dictionaries and lists: what reads as `result.name` and `record["name"]`."""
    if isinstance(value, list):
        return [by_attribute(inner) for inner in value]
    if isinstance(value, importlib.import_module("hurstkit").Record):
        keys = [
            name for name in value if hasattr(value, name) and getattr(value, name) == value[name]
        ]
    elif hasattr(value, "to_dict"):
        keys = [name for name in value.to_dict() if hasattr(value, name)]
    elif isinstance(value, dict | tuple):
        return f"a bare {type(value).__name__}"
    else:
        return value
    return {name: by_attribute(getattr(value, name)) for name in keys}


def fields():
    types = defaultdict(set)
    for result in map(evaluate, RESULTS):
        json_fields.gather(by_attribute(result), type(result).__name__, types)
    return json_fields.listed(types)


def frames():
    promises = []
    for call in FRAMES:
        frame = evaluate(call)
        promises.append(
            f"{call}: a {type(frame).__name__} of {type(frame).__module__.partition('.')[0]}"
        )
        promises += columns.listed(call, frame.columns, frame.dtypes)
    return promises


def keywords(product):
    known = set()
    for command in ("batch", "generate onoff", "generate renewal"):
        known |= {flag for _, flag, _, _ in flags.FLAG.findall(product.run(f"{command} --help"))}
    promises = []
    for template in OPEN_CALLS:
        named = inspect.signature(evaluate(template.partition("(")[0])).parameters
        for flag in sorted(known):
            keyword = "from_" if flag == "--from" else flag[2:].replace("-", "_")
            call = template.format(f"{keyword}=None")
            if keyword not in named and works(call):
                promises.append(call + WORKS)
    return promises


def offered(product):
    return names() + keywords(product) + fields() + frames()


def needs_no_more(promise, now):
    """A function may come to need fewer arguments, but never another."""
    label, _, allowed = promise.partition(NEEDS)
    for line in now:
        other, _, needed = line.partition(NEEDS)
        if other == label and needed:
            return set(needed.split()) <= {*allowed.split(), "nothing"}
    return False


def broken(product, promises):
    calls = [promise for promise in promises if promise.endswith(WORKS)]
    now = [promise for promise in calls if works(promise.removesuffix(WORKS))]
    now += names() + frames()
    now += [promise for promise in promises if NEEDS in promise and needs_no_more(promise, now)]
    for field in fields():
        now += [field, field.partition(":")[0]]
    return product.lacking(promises, now)
