"""A report, for a notebook or a folder."""

import os
from html import escape

from . import _native
from ._table import Table

# The page has styles of its own, which a frame keeps from the notebook's. Where scripts may run it grows to fit.
_FRAME = (
    '<iframe title="waitlab report" style="width:100%;height:700px;border:0" srcdoc="{}" '
    "onload=\"this.style.height=this.contentDocument.documentElement.scrollHeight+'px'\"></iframe>"
)


def check_folder(out: str | os.PathLike[str] | None) -> None:
    """Refuses, before any work is done, a folder that no report could be written to."""
    if out is not None:
        _native.check_folder(os.path.expanduser(out))


class Report:
    """Prose, tables and plots. A notebook shows its page, and `print` the text that the command prints."""

    def __init__(self, pages: _native.Pages) -> None:
        self._pages = pages

    @property
    def headlines(self) -> dict[str, str]:
        """The figures that it opens with, by their labels."""
        return dict(self._pages.headlines())

    @property
    def recommendations(self) -> list[str]:
        """What it advises."""
        return self._pages.recommendations()

    @property
    def cautions(self) -> list[str]:
        """Its reasons for doubt."""
        return self._pages.cautions()

    @property
    def tables(self) -> list[Table]:
        """Its tables, in order."""
        return [Table(rows) for _, rows in self._pages.tables()]

    @property
    def captions(self) -> list[str | None]:
        """The caption of each of those."""
        return [caption for caption, _ in self._pages.tables()]

    def to_html(self) -> str:
        """The whole page, which needs no other file."""
        return self._pages.html()

    def to_markdown(self) -> str:
        """The same in Markdown."""
        return self._pages.markdown()

    def save(self, out: str | os.PathLike[str], *, latex: bool = False, pdf: bool = False) -> None:
        """Writes its files into the folder `out`, perhaps with tables as LaTeX and plots as PDF.

        No file is replaced unless waitlab wrote it.
        """
        self._pages.write(os.path.expanduser(out), latex, pdf)

    def __repr__(self) -> str:
        return self._pages.text.rstrip()

    def _repr_html_(self) -> str:
        return _FRAME.format(escape(self.to_html()))


class Reproduction(Report):
    """A report on published figures. `cells` has a row for each, and `counts` their verdicts by source."""

    def __init__(self, pages: _native.Pages, cells: _native.Rows, counts: _native.Rows) -> None:
        super().__init__(pages)
        self.cells = Table(cells)
        self.counts = Table(counts)

    def __repr__(self) -> str:
        return repr(self.counts)
