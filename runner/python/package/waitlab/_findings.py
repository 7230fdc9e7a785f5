"""What a fit, a forecast or a backtest finds."""

import os
from collections.abc import Iterator
from html import escape
from typing import Any

from . import _native
from ._display import as_html, as_text, missing, with_margins
from ._report import Report
from ._result import Named
from ._table import Table


class Findings(Named):
    """Numbers and tables by name, as in the command's JSON.

    `params` has the parameters for `model`, and `warnings` the doubts. It can be passed to `evaluate` as it is.
    """

    def __init__(self, found: _native.Found) -> None:
        tables = found.tables()
        self._numbers = found.numbers()
        self._captions = {name: caption for name, caption, rows in tables if len(rows)}
        self._entries = {
            **self._numbers,
            **{name: Table(rows) for name, _, rows in tables},
            "warnings": found.warnings,
            "model": found.model,
            "params": found.params(),
            **({"chosen": found.chosen} if found.chosen else {}),
        }

    def __getitem__(self, name: str) -> Any:
        if name not in self._entries:
            raise KeyError(missing(name, self))
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes `params` as a RON file, which `evaluate` and the command's `--params` read."""
        _native.write_params(os.path.expanduser(path), self["model"], self["params"])

    def __repr__(self) -> str:
        tables = {name: f"a table of {len(self[name]):,} rows" for name in self._captions}
        return as_text(f"For {self['model']}", with_margins(self._numbers) | tables, self["warnings"])

    def _repr_html_(self) -> str:
        folded = (
            f"<details><summary>{escape(caption)} (<code>{name}</code>)</summary>{self[name]._repr_html_()}</details>"
            for name, caption in self._captions.items()
        )
        return as_html(f"For {self['model']}", with_margins(self._numbers), self["warnings"]) + "".join(folded)


class Prediction(Findings):
    """A forecast or a backtest. `table` has its rows, `verdict` says how far to trust it, and `report` shows both."""

    def __init__(self, found: _native.Found, pages: _native.Pages, rows: str) -> None:
        super().__init__(found)
        self.table: Table = self[rows]
        self.report = Report(pages)

    def to_pandas(self) -> Any:
        """Its rows as a pandas DataFrame."""
        return self.table.to_pandas()

    def to_polars(self) -> Any:
        """Its rows as a polars DataFrame."""
        return self.table.to_polars()

    def __repr__(self) -> str:
        return f"{self['verdict']}\n\n{self.table!r}"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()
