"""The exceptions and the warning of the package. The native module raises them by name."""


class DataError(ValueError):
    """The data cannot give an answer. The message names the place, the cause and the remedy."""

    __module__ = "hurstkit"


class FileError(DataError, OSError):
    """A file cannot be read."""

    __module__ = "hurstkit"


class DataWarning(UserWarning):
    """A warning from a function whose result has no place for it."""

    __module__ = "hurstkit"
