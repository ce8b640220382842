"""Writes a program that uses the whole public Rust API, from rustdoc's listing of both crates.

Only recording needs this, and with it rustdoc's unstable JSON. The check is the compiler's: the
program must build.
"""

import json
import os
import subprocess
from collections import defaultdict
from pathlib import Path

CRATES = ["hurstkit", "hurstkit_estimators"]
PRELUDE = {
    *(
        "AsRef",
        "Box",
        "Clone",
        "Copy",
        "Default",
        "Eq",
        "Fn",
        "FnMut",
        "FnOnce",
        "From",
        "Into",
        "IntoIterator",
    ),
    *(
        "Iterator",
        "Option",
        "Ord",
        "PartialEq",
        "PartialOrd",
        "Send",
        "Sized",
        "String",
        "Sync",
        "Unpin",
        "Vec",
    ),
}
# Rustdoc gives the place where an item is defined, which is often private. These are public.
EXPORTERS = {
    "ndarray": "hurstkit::ndarray",
    "polars_core": "hurstkit::polars::prelude",
    "polars_error": "hurstkit::polars::prelude",
    "rand": "rand",
    "rand_core": "rand",
    "serde_core": "serde",
}
# Stable Rust cannot name these, so no program relies on them.
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}


def listings(source):
    """Rustdoc's JSON of each crate, with the items that are hidden from the docs."""
    flags = "-Z unstable-options --output-format json --document-hidden-items"
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": flags}
    command = ["cargo", "doc", "--no-deps", "--lib", "-p", "hurstkit", "-p", "hurstkit-estimators"]
    subprocess.run(command, cwd=source, env=environment, check=True)
    folder = Path(source, os.environ.get("CARGO_TARGET_DIR", "target"), "doc")
    return [json.loads((folder / f"{crate}.json").read_text()) for crate in CRATES]


def tagged(value):
    """The name and the content of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts):
    return f"<{', '.join(parts)}>" if parts else ""


class Crate:
    """One listing: its public paths, and its types as source text."""

    def __init__(self, listing, names):
        self.items = {item["id"]: item for item in listing["index"].values()}
        self.places = {int(key): place["path"] for key, place in listing["paths"].items()}
        # From the place where an item is defined to its first public path, for both crates.
        self.names = names
        self.exports = []
        self.used = set()
        self.this = None
        self.elided = None
        root = self.take(listing["root"])
        self.walk(root, root["name"])

    def take(self, key):
        self.used.add(key)
        return self.items[key]

    def walk(self, module, prefix):
        for key in module["inner"]["module"]["items"]:
            item = self.take(key)
            name = item["name"]
            if reexport := item["inner"].get("use"):
                if reexport["is_glob"]:
                    raise NotImplementedError(f"a glob is exported from {prefix}")
                name = reexport["name"]
                key = reexport["id"]
            path = f"{prefix}::{name}"
            if key in self.items and "module" in self.items[key]["inner"]:
                self.walk(self.take(key), path)
                continue
            self.names.setdefault(tuple(self.places[key]), path)
            self.exports.append((path, key))

    def name(self, key):
        place = self.places[key]
        if place[0] in CRATES:
            return self.names[tuple(place)]
        if place[0] in ("core", "alloc", "std"):
            return place[-1] if place[-1] in PRELUDE else f"std::{place[1]}::{place[-1]}"
        return f"{EXPORTERS[place[0]]}::{place[-1]}"

    def lifetime(self, name):
        return self.elided or name if name in (None, "'_") else name

    def path(self, path, extra=()):
        name = self.name(path["id"])
        form, arguments = tagged(path["args"] or "none")
        if form == "parenthesized":
            output = f" -> {self.type(arguments['output'])}" if arguments["output"] else ""
            return f"{name}({', '.join(map(self.type, arguments['inputs']))}){output}"
        parts = []
        if form == "angle_bracketed":
            for argument in arguments["args"]:
                parts.append(
                    self.type(argument["type"])
                    if "type" in argument
                    else self.lifetime(argument["lifetime"])
                )
            for constraint in arguments["constraints"]:
                binding = constraint["binding"]
                if "equality" in binding:
                    parts.append(f"{constraint['name']} = {self.type(binding['equality']['type'])}")
                else:
                    parts.append(f"{constraint['name']}: {self.bounds(binding['constraint'])}")
        return name + angled([*parts, *extra])

    def bounds(self, bounds):
        parts = []
        for form, bound in map(tagged, bounds):
            if form == "trait_bound":
                parts.append(
                    ("?" if bound["modifier"] == "maybe" else "") + self.path(bound["trait"])
                )
            elif form == "outlives":
                parts.append(self.lifetime(bound))
            else:
                parts.append(f"use<{', '.join(tagged(captured)[1] for captured in bound)}>")
        return " + ".join(parts)

    def type(self, described):
        form, inner = tagged(described)
        match form:
            case "resolved_path":
                return self.path(inner)
            case "generic" | "primitive":
                return self.this if inner == "Self" else inner
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in inner)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                return f"(dyn {' + '.join(self.path(part['trait']) for part in inner['traits'])})"
            case "borrowed_ref":
                target = self.type(inner["type"])
                target = f"({target})" if target.startswith("impl") and "+" in target else target
                lifetime = self.lifetime(inner["lifetime"]) or ""
                return f"&{lifetime} {'mut ' * inner['is_mutable']}{target}"
        raise NotImplementedError(f"a type of the form {form}")

    def generics(self, *lists, lifetimes=()):
        """The parameters in angle brackets, and the `where` clause."""
        lifetimes = list(lifetimes)
        types = []
        clauses = []
        for generics in lists:
            for parameter in generics["params"]:
                form, inner = tagged(parameter["kind"])
                if form == "lifetime":
                    lifetimes.append(parameter["name"])
                elif not inner["is_synthetic"]:
                    types.append(
                        f"{parameter['name']}: {self.bounds(inner['bounds'])}".removesuffix(": ")
                    )
            for predicate in generics["where_predicates"]:
                bound = predicate["bound_predicate"]
                clauses.append(f"{self.type(bound['type'])}: {self.bounds(bound['bounds'])}")
        return angled(lifetimes + types), f" where {', '.join(clauses)}" if clauses else ""


def use_function(crate, item, path, *outer):
    """A function with the same signature that passes the call on."""
    function = item["inner"]["function"]
    inputs = function["sig"]["inputs"]
    names = [
        f"it{at}" if not name.isidentifier() or name == "_" else name
        for at, (name, _) in enumerate(inputs)
    ]
    types = [crate.type(described) for _, described in inputs]
    is_borrowing_method = names[:1] == ["self"] and "borrowed_ref" in inputs[0][1]
    names = ["this" if name == "self" else name for name in names]

    # What a method returns borrows from `self` alone, and a free function has to say so.
    crate.elided = "'this" if is_borrowing_method else None
    output = f" -> {crate.type(function['sig']['output'])}" if function["sig"]["output"] else ""
    crate.elided = None
    lifetimes = ["'this"] if "'this" in output else []
    if lifetimes:
        types[0] = types[0].replace("&", "&'this", 1)

    parameters, clause = crate.generics(*outer, function["generics"], lifetimes=lifetimes)
    arguments = ", ".join(f"{name}: {text}" for name, text in zip(names, types, strict=True))
    constness = "const " * function["header"]["is_const"]
    signature = f"{constness}fn {item['name']}{parameters}({arguments}){output}{clause}"
    return f"{signature} {{ {path}({', '.join(names)}) }}"


def identity(name, given, returned):
    """A function that compiles only if the one type is the other."""
    return f"fn {name}(it: {given}) -> {returned} {{ it }}"


def is_open(item):
    return "non_exhaustive" in item["attrs"]


def use_fields(crate, item, path):
    form, shape = tagged(item["inner"]["struct"]["kind"])
    if form != "plain" and any(key is not None for key in shape or [0]):
        raise NotImplementedError(f"{path} is a {form} struct that can be built")
    fields = [crate.take(key) for key in shape["fields"]] if form == "plain" else []
    lines = [
        f"let _: {crate.type(field['inner']['struct_field'])} = it.{field['name']};"
        for field in fields
    ]
    if fields and not is_open(item) and not shape["has_stripped_fields"]:
        # Users may write this struct out in full, so a new field would break them.
        lines.append(
            f"let {path} {{ {', '.join(field['name'] + ': _' for field in fields)} }} = it;"
        )
    return "".join(lines)


def use_variants(crate, item, path):
    arms = []
    for variant in map(crate.take, item["inner"]["enum"]["variants"]):
        form, shape = tagged(variant["inner"]["variant"]["kind"])
        fields = [crate.take(key) for key in (shape["fields"] if form == "struct" else shape or [])]
        names = [field["name"] if form == "struct" else f"field{field['name']}" for field in fields]
        listed = ", ".join(names + [".."] * is_open(variant))
        pattern = {"plain": "", "tuple": f"({listed})", "struct": f"{{ {listed} }}"}[form]
        types = [crate.type(field["inner"]["struct_field"]) for field in fields]
        body = "".join(f"let _: {text} = {name};" for name, text in zip(names, types, strict=True))
        arms.append(f"{path}::{variant['name']}{pattern} => {{ {body} }}")
    return f"match it {{ {' '.join(arms)} {'_ => {}' * is_open(item)} }}"


def use_impls(crate, keys, path):
    """Each method and constant, and a function that returns the type as all of its traits."""
    uses = []
    traits = defaultdict(list)
    for key in keys:
        block = crate.take(key)["inner"]["impl"]
        members = [crate.take(member) for member in block["items"] if member in crate.items]
        if block["blanket_impl"] or block["is_negative"]:
            continue
        crate.this = crate.type(block["for"])
        if block["trait"] is None:
            for member in members:
                target = f"{path}::{member['name']}"
                if constant := member["inner"].get("assoc_const"):
                    uses.append(f"const _: {crate.type(constant['type'])} = {target};")
                else:
                    uses.append(use_function(crate, member, target, block["generics"]))
        elif crate.places[block["trait"]["id"]][-1] not in UNSTABLE_TRAITS:
            bindings = []
            for member in members:
                if associated := member["inner"].get("assoc_type"):
                    bindings.append(f"{member['name']} = {crate.type(associated['type'])}")
            traits[crate.this, crate.generics(block["generics"])].append(
                crate.path(block["trait"], bindings)
            )
    for at, ((implementer, (parameters, clause)), names) in enumerate(traits.items()):
        bounds = " + ".join(sorted(names))
        uses.append(
            identity(f"its_traits{at or ''}{parameters}", implementer, f"impl {bounds}{clause}")
        )
    return uses


def use_item(crate, path, key):
    if key not in crate.items:
        return [f"use {path} as _;"]
    item = crate.take(key)
    form, inner = tagged(item["inner"])
    if form == "function":
        return [use_function(crate, item, path)]
    if form == "constant":
        return [f"const _: {crate.type(inner['type'])} = {path};"]
    if form not in ("struct", "enum", "type_alias"):
        raise NotImplementedError(f"{path} is a {form}")

    parameters, clause = crate.generics(inner["generics"])
    arguments = angled([parameter["name"] for parameter in inner["generics"]["params"]])
    crate.this = path + arguments
    if form == "type_alias":
        return [identity(f"stands_for{parameters}", crate.this, crate.type(inner["type"]))]
    uses = []
    if crate.name(key) != path:
        uses.append(
            identity(f"is_also{parameters}", crate.this, crate.name(key) + arguments + clause)
        )
    if body := (use_fields if form == "struct" else use_variants)(crate, item, path):
        uses.append(f"fn its_parts{parameters}(it: {crate.this}){clause} {{ {body} }}")
    return uses + use_impls(crate, inner["impls"], path)


def program(listings, version):
    """One module for each public path. Fails if rustdoc lists an item that would not be used."""
    names = {}
    crates = [Crate(listing, names) for listing in listings]
    modules = []
    for crate in crates:
        for path, key in sorted(crate.exports):
            uses = use_item(crate, path, key)
            modules.append(f"mod {path.replace('::', '_')} {{\n" + "\n".join(uses) + "\n}\n")
        # A `use` that was not reached is in a private module, and what it names is listed too.
        own = {
            key
            for key, item in crate.items.items()
            if item["crate_id"] == 0 and "use" not in item["inner"]
        }
        if missed := [crate.items[key]["name"] or key for key in own - crate.used]:
            raise NotImplementedError(f"the program leaves out {missed}")
    heading = f"//! Uses every public item of {version}. Recorded by machine, and never edited.\n"
    text = "\n".join([heading, *modules])
    formatted = subprocess.run(
        ["rustfmt", "--edition", "2024"], input=text, capture_output=True, text=True, check=True
    )
    return formatted.stdout
