"""Questions to a log, a benchmark or a data frame."""

import os
from collections.abc import Sequence
from typing import Any

from . import _native
from ._errors import BadInput, warn_of
from ._findings import Findings, Prediction
from ._frames import DIALECT, as_columns, as_csv, elapsed_columns, is_tabular
from ._report import check_folder
from ._values import as_typed

Folder = str | os.PathLike[str] | None

# Where no arrivals are named, a timedelta column of one of these names holds them.
_ARRIVALS = ("arrival", "arrived", "arrival_time", "time", "timestamp")


def _source(data: Any, options: dict[str, Any], name: str = "the data frame") -> "_native.Data":
    """`options` is told the unit of any timedeltas that say when."""
    if isinstance(data, str | os.PathLike):
        return os.path.expanduser(data)
    if not is_tabular(data):
        raise BadInput(f"give a path, a data frame or a dict of columns, and not a {type(data).__name__}")
    columns = as_columns(data)
    named = [options[key] for key in ("arrival", "start", "end") if options.get(key) is not None]
    elapsed = elapsed_columns(columns, named if options.get("arrival") is not None else [*named, *_ARRIVALS])
    if elapsed:
        options["time_unit"] = "s"
    return name, as_csv(columns, elapsed)


def _sources(data: Any, options: dict[str, Any]) -> "list[_native.Data]":
    if is_tabular(data) or not isinstance(data, list | tuple):
        return [_source(data, options)]
    return [_source(each, options, f"data frame {place}") for place, each in enumerate(data)]


def _roster(data: Any) -> "_native.Data | None":
    return None if data is None else _source(data, {}, "the roster")


def _options(sources: "Sequence[_native.Data]", given: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(given.get("where"), str | list | tuple | None):
        raise BadInput('where takes text, such as "agent=Ann"; or pick the frame\'s rows first')
    known_form = DIALECT if all(isinstance(source, tuple) for source in sources) else {}
    return known_form | {name: as_typed(name, value) for name, value in given.items() if value is not None}


def _doubts(found: _native.Found) -> list[str]:
    chosen = [found.chosen.replace("read as delimited text, with", "read with")] if found.chosen else []
    return chosen + found.warnings


def fit(data: Any, *, roster: Any = None, check: Any = (), out: Folder = None, **options: Any) -> Findings:
    """A model's parameters from a log, or with `model="llm"` from benchmarks. Rates are per second.

    Args:
        data: A path, a pandas or polars frame, or a dict of columns. For "llm", also a list of those.
        roster: For "roster_sim", who was on duty: `server`, `start` and `end`.
        check: For "llm", benchmarks that are only predicted.
        out: A RON file to write the parameters to.
        **options: Those of `waitlab fit`, with `_` for `-`: the columns `arrival`, `service`, `wait`, `server` and
            `class_`, the tests `abandoned` and `where`, `model`, and so on. Columns that are left out are picked.
    """
    sources = _sources(data, options)
    if "class_" in options:
        options["class"] = options.pop("class_")
    found = _native.fit(sources, _options(sources, options), _roster(roster), _sources(check, options))
    warn_of(_doubts(found))
    findings = Findings(found)
    if out is not None:
        findings.save(out)
    return findings


def forecast(data: Any, *, out: Folder = None, **options: Any) -> Prediction:
    """The coming days' arrivals. A row is an interval: `start`, `arrivals`, and `low` and `high` for 90%.

    Args:
        data: A log or counts by interval, as for `fit`.
        out: A folder to write the report into.
        **options: `ahead`, such as "7d"; `interval`, `closed`, `level`, `test_days`; and the options of `fit`.
    """
    check_folder(out)
    source = _source(data, options)
    found, pages = _native.forecast(source, _options([source], options))
    warn_of(_doubts(found))
    return _saved(Prediction(found, pages, "by_interval"), out)


def backtest(data: Any, *, roster: Any = None, out: Folder = None, **options: Any) -> Prediction:
    """Fits a call centre on a log's first days, and predicts each later hour: `wait_error`, `coverage`, `by_hour`.

    Args:
        data: A log, as for `fit`.
        roster: Who was on duty: `server`, `start` and `end`. If left out, it is inferred from the calls.
        out: A folder to write the report into.
        **options: `train`, such as "14d", and the options of `fit`.
    """
    check_folder(out)
    source = _source(data, options)
    found, pages = _native.backtest(source, _options([source], options), _roster(roster))
    warn_of(_doubts(found))
    return _saved(Prediction(found, pages, "by_hour"), out)


def _saved(prediction: Prediction, out: Folder) -> Prediction:
    if out is not None:
        prediction.report.save(out)
    return prediction
