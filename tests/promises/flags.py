"""Commands, flags and their values. A promise is a line that must be accepted, or a default.

Each line is tried with `--help` at its end, which stops the program once the rest has been parsed.
So the check is quick, and a flag that is hidden from the help, or kept as an alias, still passes.
"""

import re

LAWS = (
    "exp det uniform pareto:shape=1.5 pareto:cv=2 lomax:shape=1.5 lomax:cv=2 weibull:shape=0.8 "
    "weibull:cv=2 gamma:shape=0.25 gamma:cv=2 lognormal:shape=1.2 lognormal:cv=2 "
    "hyperexp:cv=2 beta:u=0.05,v=0.2 exp:scale=2"
)
# Tried on each flag that has no list of choices. Those that it accepts are recorded.
PLAIN_VALUES = "16 0.5 1,2 10ms 2024-01-02T03:04:05 8..4096 a.svg a.html a.htm 10Mbit/s"
UNITS = {
    "10ms": "7ns 100us 1s 5min 2h 1d",
    "10Mbit/s": "64kbit/s 2.5Gbit/s 10Mbps 1MB/s",
}
NONSENSE = "nonsense"
FLAG = re.compile(r"^ +(?:(-\w), )?(--[\w-]+)( <\S+>)?(.*(?:\n {10,}.*)*)", re.MULTILINE)
# A default that is one word is a value. Longer ones are prose, whose wording may change.
DEFAULT = re.compile(r"\[default:\s+(\S+)\]")
DEFAULTS_TO = " defaults to "
# A default may give way to one that only turns some of its refusals into results.
WIDENED = {"--missing defaults to error": "--missing defaults to auto"}


def accepts(product, line):
    return product.attempt(f"{line} --help").returncode == 0


def section(page, heading):
    """The first word of each entry under a heading of the help."""
    found = re.search(rf"^{heading}:\n((?:.+\n)+)", page, re.MULTILINE)
    return re.findall(r"^  (\S+)", found[1], re.MULTILINE) if found else []


def values(product, start):
    """Values that may follow `start`. The refusal of a wrong one lists any choices."""
    refusal = product.attempt(f"{start}{NONSENSE} --help")
    if refusal.returncode == 0:
        return ["anything"]
    if choices := re.search(r"(?:choose from|possible values:) ([\w, -]+)", refusal.stderr):
        names = choices[1].split(", ")
        candidates = [*names, ",".join(names[:2])]
    else:
        candidates = f"{PLAIN_VALUES} {LAWS}".split()
    accepted = [value for value in candidates if accepts(product, start + value)]
    for sample, others in UNITS.items():
        if sample in accepted:
            accepted += [value for value in others.split() if accepts(product, start + value)]
    if not accepted:
        raise NotImplementedError(f"no value is known for `{start}`; add one to PLAIN_VALUES")
    return accepted


def defaults(command, page):
    promises = []
    for _, flag, _, description in FLAG.findall(page):
        if default := DEFAULT.search(description):
            promises.append(f"{command} {flag}{DEFAULTS_TO}{default[1]}")
    return promises


def offered(product, command=""):
    page = product.run(f"{command} --help")
    promises = [command]
    for argument in section(page, "Arguments"):
        promises += [f"{command} {value}" for value in values(product, f"{command} ")]
        if argument.endswith("..."):
            promises.append(f"{command} one another")
    for short, flag, placeholder, _ in FLAG.findall(page):
        endings = (
            [f"={value}" for value in values(product, f"{command} {flag}=")]
            if placeholder
            else [""]
        )
        promises += [f"{command} {flag}{ending}" for ending in endings]
        if short:
            promises.append(f"{command} {short}{endings[0]}")
    promises += defaults(command, page)
    for name in section(page, "Commands"):
        if name != "help":
            promises += offered(product, f"{command} {name}".strip())
    return [promise.strip() for promise in promises if promise]


def broken(product, promises):
    if accepts(product, f"info --{NONSENSE}") or accepts(product, f"info --kind={NONSENSE}"):
        return ["nonsense before --help is accepted, so this check can tell nothing"]
    failures = []
    for promise in promises:
        if DEFAULTS_TO in promise:
            command = promise.partition(" --")[0]
            present = defaults(command, product.attempt(f"{command} --help").stdout)
            widened = WIDENED.get(promise.removeprefix(f"{command} "))
            is_kept = promise in present or f"{command} {widened}" in present
        else:
            is_kept = accepts(product, promise)
        if not is_kept:
            failures.append(promise)
    return failures
