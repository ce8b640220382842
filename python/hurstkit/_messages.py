"""Errors, and the command line's messages in Python's terms."""

import re


class DataError(ValueError):
    """The data cannot give an answer. The message names the place, the cause and the remedy."""

    __module__ = "hurstkit"


class FileError(DataError, OSError):
    """A file cannot be read."""

    __module__ = "hurstkit"


class DataWarning(UserWarning):
    """A warning from a function whose result has no place for it."""

    __module__ = "hurstkit"


# A user's own text stands in double quotes, and is passed over.
_SPAN = re.compile(r'"(?:[^"\\\n]|\\.)*"|`(?:hurstkit\s(\w+)\s)?--([a-z-]+)(?:\s([^`]+))?`')
_SWITCHES = {"textbook", "distribution"}
_NAMES = {"from": "from_"}


def _argument(span: re.Match[str]) -> str:
    command, flag, value = span.groups()
    if flag is None:
        return span[0]
    if flag == "plot":
        return "`to_svg()`"
    name = _NAMES.get(flag, flag.replace("-", "_"))
    if value is None:
        value = "True" if flag in _SWITCHES else "..." if command else ""
    elif not re.fullmatch(r"\d+(\.\d+)?", value):
        value = f'"{value}"'
    return f"`hk.{command}({name}={value})`" if command else f"`{name}={value}`"


def reworded(message: str) -> str:
    """Writes each flag as the argument that stands for it."""
    return _SPAN.sub(_argument, message)


def exception(kind: str, message: str) -> ValueError:
    """The native module raises what this returns."""
    kinds: dict[str, type[ValueError]] = {"data": DataError, "io": FileError}
    return kinds.get(kind, ValueError)(reworded(message))
