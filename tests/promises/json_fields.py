"""The fields of each command's JSON, with their types. The runs are chosen to fill every field."""

import json
from collections import defaultdict

SMALL = "--length 20000 --reps 4"
RUNS = {
    "info": ["sample.pcap.gz", "late.csv", "dated.csv", "noise.csv"],
    "bin": ["sample.pcap.gz --bin 1s", "late.csv --bin 1s", "dated.csv", "noise.csv"],
    "estimate": [
        *("sample.pcap.gz", "late.csv", "dated.csv", "noise.csv --textbook", "short.csv"),
        *("noise.csv --scales 2,3,4", "smooth.csv", "sample.pcap.gz --bin 100us --method auto"),
        *("trend.csv", "cycle.csv --bin 1s", "shift.csv --bin 1s", "outage.csv --bin 1s"),
    ],
    "batch": [
        "links.csv --by link,port",
        "sample.pcap.gz late.csv --bin 10ms --window 1024 --method auto,rs",
    ],
    "generate fgn": ["--hurst 0.8 --length 16"],
    "generate farima": ["--hurst 0.8 --length 16"],
    "generate onoff": ["--shape 1.5 --length 16"],
    "generate renewal": ["--law exp --length 16"],
    "curve": [
        "--shapes 1.2,1.5,1.8 --length 1024 --reps 3",
        "--law weibull --cv 2,3 --length 1024 --reps 3",
    ],
    "fit": [
        "heavy.pcap",
        "late.csv --choose delay",
        "packets.csv --of sizes",
        "packets.csv --of counts",
    ],
    "queue": [
        "--arrivals exp --service exp --load 0.5 --distribution",
        "--arrivals gamma:cv=2 --service exp --load 0.5 --capacity 10",
        f"--arrivals lomax:shape=1.5 --load 0.5 --method simulate,norros {SMALL}",
        f"--arrivals exp --load 0.9 --method simulate --blocking 0.01 {SMALL}",
        "--hurst 0.8 --load 0.5",
        "--arrivals gamma:cv=2 --service exp --load 0.5 --method normal-laplace",
        "--arrivals gamma:cv=0.3 --service exp --load 0.5 --method normal-laplace",
        "--trace heavy.pcap --load 0.5 --method simulate,norros --reps 4",
        "--trace late.csv --rate 10Mbit/s --capacity 5 --reps 4",
    ],
    # All papers have the same fields, and this one is the quickest.
    "reproduce": ["maharramov"],
}
TYPES = {
    bool: "boolean",
    int: "integer",
    float: "number",
    str: "text",
    list: "list",
    dict: "object",
}


def gather(value, path, types):
    """Adds to `types` what is at each path. Any field may be null, and any number infinite."""
    found = types[path]
    if value in ("inf", "-inf"):
        found.add("number")
    elif value is not None:
        found.add(TYPES[type(value)])
    if isinstance(value, dict):
        for name, inner in value.items():
            gather(inner, f"{path}.{name}", types)
    elif isinstance(value, list):
        for inner in value:
            gather(inner, f"{path}[]", types)


def listed(types):
    """One promise for each path. A field that was null throughout is promised only to be there."""
    return [
        f"{path}: {' or '.join(sorted(found))}" if found else path
        for path, found in sorted(types.items())
    ]


def offered(product):
    types = defaultdict(set)
    for command, runs in RUNS.items():
        for arguments in runs:
            gather(json.loads(product.run(f"{command} {arguments} --json")), f"{command} ", types)
    return listed(types)


def broken(product, promises):
    now = offered(product)
    return product.lacking(promises, now + [promise.partition(":")[0] for promise in now])
