"""The tool's errors and warnings, as Python's."""

import json
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The machine failed, or as an `InputError` the input did.

    `str()` gives the tool's message, which may quote a player file. The attributes are its parts.
    """

    file: str | None = None
    line: int | None = None
    column: int | None = None
    quote: str | None = None
    hint: str | None = None
    limit: str | None = None

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.cause = message

    def __repr__(self) -> str:
        return f"<{type(self).__name__} file={self.file!r} line={self.line}>"


class InputError(Error, ValueError):
    """Bad input: what gives the tool's exit status 2."""


class InputWarning(UserWarning):
    """One of the tool's warnings or notes."""


def from_tool(message: str, details: str) -> Error:
    fields = json.loads(details)
    error = (InputError if fields.pop("error") == "input" else Error)(message)
    vars(error).update(fields)
    return error


def warn(asides: Iterable[tuple[str, str]], depth: int) -> None:
    """Raises the warnings and notes, at the line of the call `depth` above this one's caller."""
    for label, text in asides:
        if label in ("warning", "note"):
            warnings.warn(text, InputWarning, stacklevel=depth + 2)
