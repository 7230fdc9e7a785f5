"""The exceptions, and the warning."""

import os
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of waitlab's own exceptions."""


class BadInput(Error, ValueError):
    """The input is at fault. The message names the cause."""


class Unstable(BadInput):
    """A queue would grow without end."""


class Infeasible(BadInput):
    """No value or fleet meets the targets."""


class TooLarge(BadInput):
    """The question is past one of waitlab's limits."""


class NoSuchFile(BadInput, FileNotFoundError):
    """A file to read is not there."""


class Failed(Error, RuntimeError):
    """A solver could not vouch for its answer, or a model or waitlab itself is at fault."""


class WaitlabWarning(UserWarning):
    """A reason to doubt a result, or a guess about a file."""


def warn_of(notes: Iterable[str]) -> None:
    """Warns at the line that called the public function that calls this."""
    for note in notes:
        warnings.warn(note, WaitlabWarning, stacklevel=3)


def existing(path: str | os.PathLike[str]) -> str:
    """The path of a file to read, with any `~` spelled out."""
    spelled = os.path.expanduser(path)
    if not os.path.exists(spelled):
        raise NoSuchFile(f"cannot read {spelled}: there is no such file")
    return spelled
