"""Questions to a model."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native
from ._errors import BadInput, existing, warn_of
from ._findings import Findings
from ._result import Answer, Result
from ._table import Table
from ._values import is_frame, library_of


def _params_of(source: Any) -> Mapping[str, Any]:
    if isinstance(source, Findings | Result | Answer):
        return source.params
    if isinstance(source, str | os.PathLike):
        return _native.read_params(existing(source))
    if isinstance(source, Mapping):
        return source
    if isinstance(source, Table):
        return source.to_dict()
    if is_frame(source):
        frame = source.lazy().collect() if library_of(source) == "polars" else source
        return {name: next(iter(frame[name])) if len(frame) == 1 else frame[name] for name in frame.columns}
    if library_of(source) == "pandas" and hasattr(source, "items"):
        return dict(source.items())
    raise BadInput(f"parameters cannot come from a {type(source).__name__}; give them by name")


def _gathered(sources: Sequence[Any], params: Mapping[str, Any]) -> dict[str, Any]:
    gathered: dict[str, Any] = {}
    for source in (*sources, params):
        later = _params_of(source)
        # A whole list replaces the entries of it that were set before.
        gathered = {name: value for name, value in gathered.items() if name.partition("[")[0] not in later}
        gathered.update(later)
    return gathered


def evaluate(model: str, *sources: Any, **params: Any) -> Result:
    """One evaluation of a model.

    Args:
        model: Its name, as `models()` lists it.
        *sources: Parameters in bulk: a dict, a fit, an earlier result, the path of a RON file, or a data frame
            whose columns are named as parameters. Later ones take precedence.
        **params: Parameters by name, over those. A list may be an array, a range or a series. Moments and lengths of
            time become seconds, or milliseconds for a name that ends in `_ms`. None leaves one out.

    Raises:
        Unstable: If the servers cannot keep up.
        BadInput: If a parameter is unknown, missing or out of range.
    """
    found = _native.evaluate(model, _gathered(sources, params) if sources else params)
    if notes := found.notes:
        warn_of(notes)
    return Result(found)


def _axis(values: Any) -> Any:
    if isinstance(values, range) and values.step == 1:
        return f"{values.start}..{values.stop}"
    return [values] if isinstance(values, str) and not {".", "("} & set(values) else values


def sweep(model: str, *sources: Any, over: Mapping[str, Any], columns: Sequence[str] = (), **params: Any) -> Table:
    """A model at every combination of some parameters' values, on all cores.

    A row has the swept values, `status`, the metrics that are one number, and `accuracy`. An unstable or invalid point
    is a row with that status and empty cells.

    Args:
        model: Its name.
        *sources: As for `evaluate`.
        over: For each parameter, or entry such as "counts[1]", its values. The first varies slowest.
        columns: Further metrics, such as "server_utilization[1]".
        **params: The parameters that stay the same.
    """
    if not isinstance(over, Mapping) or not over:
        raise BadInput('over must be a dict of what to vary, such as {"servers": range(1, 9)}')
    axes = {name: _axis(values) for name, values in over.items()}
    asked = [columns] if isinstance(columns, str) else list(columns)
    rows, notes = _native.sweep(model, _gathered(sources, params), axes, asked)
    warn_of(notes)
    return Table(rows)


def solve(
    model: str,
    *sources: Any,
    min: str | None = None,
    max: str | None = None,
    targets: str | Sequence[str],
    between: tuple[float, float] | None = None,
    fractional: bool = False,
    **params: Any,
) -> Answer:
    """The least or greatest value of one parameter that meets every target.

    Args:
        model: Its name.
        *sources: As for `evaluate`.
        min: The parameter, or entry such as "counts[1]", to make least.
        max: In place of that, the one to make greatest.
        targets: Conditions on metrics, such as "p_wait<=0.2".
        between: The lowest and highest values to try.
        fractional: Whether a fraction of a server will do.
        **params: The other parameters.

    Raises:
        Infeasible: If no value meets the targets.
    """
    if not targets:
        raise BadInput('give a target, such as targets="mean_wait<=0.5"')
    if between is not None and len(between) != 2:
        raise BadInput("between takes the lowest and the highest value, such as (1, 30)")
    question = {"min": min, "max": max, "targets": targets, "between": between, "fractional": fractional}
    value, found = _native.solve(model, _gathered(sources, params), question)
    warn_of(found.notes)
    return Answer(min or max or "", value, Result(found))
