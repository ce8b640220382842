"""Real pickles of every class of result. Beside each is what it held, and must still give."""

import hashlib
import json
import pickle

from python_api import by_attribute, evaluate

CALLS = {
    "Analysis": 'hk.analyze("cycle.csv", bin="1s", method=["auto", "rs"])',
    "Curve": "hk.curve(shapes=[1.2, 1.5, 1.8], length=1024, reps=3, method='rs')",
    "Description": 'hk.info("late.csv")',
    "Estimate": 'hk.estimate(pl.read_csv("cycle.csv")["value"])',
    "Fit": 'hk.fit("packets.csv")',
    "Queue": 'hk.queue(0.5, arrivals="lomax:shape=1.5", length=20000, reps=4)',
    "Record": 'hk.analyze("cycle.csv", method="auto").estimates[0]',
    "Reproduction": 'hk.reproduce("maharramov")',
}


def contents(result):
    found = {"attributes": by_attribute(result)}
    if hasattr(result, "to_dict"):
        found["text"] = repr(result)
        found["to_dict has the same"] = not differences(found["attributes"], result.to_dict(), "")
    if hasattr(result, "to_svg"):
        found["picture"] = hashlib.sha256(result.to_svg().encode()).hexdigest()
    return found


def differences(then, now, path):
    """Where `now` lacks or changes something. It may have more fields."""
    found = []
    if isinstance(then, dict) and isinstance(now, dict):
        for name, inner in then.items():
            found += (
                differences(inner, now[name], f"{path}.{name}")
                if name in now
                else [f"{path}.{name} is gone"]
            )
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for at, inner in enumerate(then):
            found += differences(inner, now[at], f"{path}[{at}]")
    elif type(then) is not type(now) or then != now:
        found.append(f"{path} was {then!r}, and is {now!r}")
    return found


def record(folder):
    for name, value in evaluate("{name: getattr(hk, name) for name in hk.__all__}").items():
        if isinstance(value, type) and not issubclass(value, Exception) and name not in CALLS:
            raise NotImplementedError(f"add to CALLS a call that gives a {name}")
    folder.mkdir()
    for name, call in CALLS.items():
        result = evaluate(call)
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result, protocol=4))
        (folder / f"{name}.json").write_text(json.dumps(contents(result), indent=1) + "\n")


def broken(folder):
    failures = []
    for expected in sorted(folder.glob("*.json")):
        name = expected.stem
        try:
            opened = pickle.loads(expected.with_suffix(".pickle").read_bytes())
            if not isinstance(opened, evaluate(f"hk.{name}")):
                failures.append(f"{name} opens as {type(opened)}")
            then = json.loads(expected.read_text())
            failures += differences(then, contents(opened), name)
            failures += differences(
                then, contents(pickle.loads(pickle.dumps(opened))), f"{name}, pickled again"
            )
        except Exception as error:
            failures.append(f"{name} does not open: {error!r}")
    return failures
