"""Checks that the product still offers what each release did, or records a release.

A release has a folder here, and in it a file for each kind of promise, with one promise to a line.
The binary is that of the release build, and the Python package is the one that is installed. Cargo
checks the Rust API, through main.rs. See docs/promises.md.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import cargo_features
import columns
import flags
import json_fields
import pickles
import python_api
import rust_api
from product import Product

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# Each has `offered(product)`, which lists promises. `broken(product, promises)` is for those that
# need more than a look at that list.
KINDS = {
    "features": cargo_features,
    "flags": flags,
    "json": json_fields,
    "columns": columns,
    "python": python_api,
}


def broken(product, kind, release):
    if kind == "pickles":
        return pickles.broken(release / "pickles")
    promises = (release / f"{kind}.txt").read_text().splitlines()
    if hasattr(KINDS[kind], "broken"):
        return KINDS[kind].broken(product, promises)
    return product.lacking(promises, KINDS[kind].offered(product))


def check(product, kinds):
    is_kept = True
    for program in sorted(HERE.glob("*/api.rs")):
        release = program.parent
        for kind in kinds:
            failures = broken(product, kind, release)
            print(
                f"{release.name} {kind}: {len(failures)} broken"
                if failures
                else f"{release.name} {kind}: kept"
            )
            for failure in failures:
                print(f"    {failure}")
                is_kept = False
    return is_kept


def record(product, kinds):
    version = product.run("--version").split()[-1]
    release = HERE / version
    release.mkdir(exist_ok=True)
    for kind in kinds:
        target = release / {"rust": "api.rs", "pickles": "pickles"}.get(kind, f"{kind}.txt")
        if target.exists():
            sys.exit(f"{target} exists, and a record is never rewritten; raise the version first")
        if kind == "rust":
            target.write_text(rust_api.program(rust_api.listings(product.source), version))
            with (HERE / "main.rs").open("a") as main:
                main.write(f'#[path = "{version}/api.rs"]\nmod v{version.replace(".", "_")};\n')
        elif kind == "pickles":
            pickles.record(target)
        else:
            target.write_text("".join(f"{promise}\n" for promise in KINDS[kind].offered(product)))


def main():
    built = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "release", "hurstkit")
    parser = argparse.ArgumentParser(prog="python tests/promises", description=__doc__)
    parser.add_argument("action", choices=["check", "record"])
    parser.add_argument(
        "kinds", nargs="*", help=f"of {', '.join(KINDS)}, pickles and (to record) rust; default all"
    )
    parser.add_argument("--binary", type=Path, default=built)
    parser.add_argument("--source", type=Path, default=ROOT, help="the Cargo workspace")
    given = parser.parse_args()
    known = [*KINDS, "pickles", "rust"] if given.action == "record" else [*KINDS, "pickles"]
    if not set(given.kinds) <= set(known):
        parser.error(f"choose the kinds from {', '.join(known)}")

    product = Product(given.binary.resolve(), given.source.resolve())
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        product.write_inputs()
        if given.action == "record":
            record(product, given.kinds or known)
        elif not check(product, given.kinds or known):
            sys.exit("A release offered these, so they have to stay. See docs/promises.md.")


main()
