"""What the models say of themselves."""

import json
import os
from collections.abc import Mapping
from html import escape
from typing import Any, overload

from . import _native
from ._display import as_html, as_text, html_table
from ._errors import existing


def _by_name(rows: list[dict[str, str]], key: str) -> dict[str, dict[str, str]]:
    return {row.pop(key): row for row in rows}


def _html(heading: str, rows: Mapping[str, Mapping[str, str]]) -> str:
    details = next(iter(rows.values()), {})
    columns = [(detail, False, [row[detail] for row in rows.values()]) for detail in details]
    return html_table([(heading, False, list(rows)), *columns])


class Model:
    """A model's `name`, `summary`, `about`, `parameters` and `metrics`, and an `example` that `evaluate` takes."""

    def __init__(self, name: str) -> None:
        as_json, self._text = _native.model_page(name)
        page = json.loads(as_json)
        self.name = name
        self.summary: str = page["summary"]
        self.about: str = page["about"]
        self.parameters = _by_name(page["parameters"], "parameter")
        self.metrics = _by_name(page["metrics"], "metric")
        self.example: dict[str, Any] = page["example"]

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        head = f"<p><strong>{escape(self.name)}</strong>: {escape(self.summary)}</p><p>{escape(self.about)}</p>"
        return head + _html("parameter", self.parameters) + _html("metric", self.metrics)


class Models(dict[str, Model]):
    """Every model, by its name."""

    def _summaries(self) -> dict[str, str]:
        return {name: model.summary for name, model in self.items()}

    def __repr__(self) -> str:
        return as_text("Models", self._summaries())

    def _repr_html_(self) -> str:
        return as_html("Models", self._summaries())


@overload
def models() -> Models: ...
@overload
def models(name: str) -> Model: ...
def models(name: str | None = None) -> Models | Model:
    """Every model, those of plugins too; or the one of that name."""
    return Models((each, Model(each)) for each in _native.model_names()) if name is None else Model(name)


def load_plugin(path: str | os.PathLike[str]) -> list[str]:
    """Loads a shared library of models, or each one in a folder, and gives the models' names.

    A plugin is native code, and runs with your rights. Those in WAITLAB_PLUGIN_PATH are loaded unasked.
    """
    return _native.load_plugin(existing(path))
