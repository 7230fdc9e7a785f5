"""Rhai scripts, and the reproductions."""

import json
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import existing, warn_of
from ._frames import as_columns, as_csv, is_tabular
from ._report import Report, Reproduction, check_folder
from ._values import as_typed


def _written(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("Infinity", "inf") if not isinstance(value, str) else value


def _typed(name: str, value: Any, scratch: str) -> Any:
    """A script reads files, so a data frame becomes one."""
    if is_tabular(value):
        file = Path(scratch, f"{re.sub(r'[^A-Za-z0-9_]', '-', name)}.csv")
        file.write_bytes(as_csv(as_columns(value)))
        return str(file)
    if isinstance(value, list | tuple):
        return [_typed(f"{name}-{place}", each, scratch) for place, each in enumerate(value)]
    return as_typed(name, value)


def _assignments(settings: Mapping[str, Any], scratch: str) -> list[str]:
    given = {name: value for name, value in settings.items() if value is not None}
    return [f"{name}={_written(_typed(name, value, scratch))}" for name, value in given.items()]


def run(
    script: str | os.PathLike[str],
    settings: Mapping[str, Any] | None = None,
    /,
    *,
    out: str | os.PathLike[str] | None = None,
    latex: bool = False,
    pdf: bool = False,
    **more: Any,
) -> Report:
    """Runs a Rhai script, and gives its report.

    Args:
        script: Its path.
        settings: Its settings, where their names clash with those below.
        out: A folder to write the report into.
        latex: Whether that has each table as LaTeX too.
        pdf: Whether it has each plot as PDF too.
        **more: Its settings by name. A data frame may stand for a file.
    """
    check_folder(out)
    with tempfile.TemporaryDirectory() as scratch:
        typed = _assignments({**(settings or {}), **more}, scratch)
        report = Report(_native.run(existing(script), typed))
    warn_of(report.cautions)
    if out is not None:
        report.save(out, latex=latex, pdf=pdf)
    return report


def reproduce(
    source: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    latex: bool = False,
    pdf: bool = False,
) -> Reproduction:
    """Computes a paper's published figures again, and gives each cell a verdict.

    Args:
        source: A built-in one such as "alves", or the path of a script; all that are built in if left out.
        out: A folder to write the report into.
        latex: Whether that has each table as LaTeX too.
        pdf: Whether it has each plot as PDF too.
    """
    check_folder(out)
    report = Reproduction(*_native.reproduce(None if source is None else os.fspath(source)))
    if out is not None:
        report.save(out, latex=latex, pdf=pdf)
    return report
