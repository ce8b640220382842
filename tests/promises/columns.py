"""The columns of every table that is written: name, type and place. New ones go at the end."""

import polars as pl

RUNS = [
    "batch noise.csv",
    "batch links.csv --by link,port --window 1024",
    "batch sample.pcap.gz --bin 10ms --window 10s",
    "bin packets.csv",
    "bin dated.csv",
    "bin noise.csv",
    "generate fgn --hurst 0.8 --length 16",
    "generate farima --hurst 0.8 --length 16",
    "generate onoff --shape 1.5 --length 16",
    "generate renewal --law exp --length 16",
]


def listed(label, names, types):
    numbered = enumerate(zip(names, types, strict=True), 1)
    return [f"{label}: column {place} is {name}, {kind}" for place, (name, kind) in numbered]


def offered(product):
    promises = []
    for command in RUNS:
        product.run(f"{command} -o table.parquet")
        schema = pl.read_parquet_schema("table.parquet")
        promises += listed(command, schema.keys(), schema.values())
        # CSV has no types, but a script that reads it counts on the places.
        header = product.run(command).partition("\n")[0]
        if header.split(",") != list(schema):
            raise SystemExit(
                f"`hurstkit {command}` gives {header} as CSV, but {list(schema)} as Parquet"
            )
    return promises
