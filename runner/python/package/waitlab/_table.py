"""A table, and its ways out."""

import datetime
import importlib
import importlib.util
import os
import re
import shutil
from collections.abc import Iterator
from types import ModuleType
from typing import Any, overload

from . import _native
from ._display import html_table, missing

_SHOWN_ROWS = 30
_ISO_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")


def _require(library: str) -> ModuleType:
    try:
        return importlib.import_module(library)
    except ImportError as error:
        raise ImportError(f"this needs {library}: pip install {library}, or use to_dict()") from error


class Table:
    """Named columns. `table["name"]` is a column as a list, and `table[0]` a row as a dict; an empty cell is None."""

    __slots__ = ("_rows",)

    def __init__(self, rows: _native.Rows) -> None:
        self._rows = rows

    @property
    def columns(self) -> list[str]:
        """The columns' names."""
        return self._rows.names()

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(self._rows.row, range(len(self)))

    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: slice) -> "Table": ...
    def __getitem__(self, key: str | int | slice) -> "list[Any] | dict[str, Any] | Table":
        if isinstance(key, slice):
            return _from_columns({name: self._rows.cells(name)[key] for name in self.columns})
        if not isinstance(key, str):
            if not -len(self) <= key < len(self):
                raise IndexError(f"there is no row {key} among {len(self)}")
            return self._rows.row(range(len(self))[key])
        if key not in self:
            raise KeyError(missing(key, self.columns))
        return self._rows.cells(key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.to_dict() == other.to_dict()

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_columns, (self.to_dict(),)

    def to_dict(self) -> dict[str, list[Any]]:
        """Each column as a list."""
        return {name: self._rows.cells(name) for name in self.columns}

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The text that the command gives with `--format csv`. It is also written to any `path`."""
        text = self._rows.csv()
        if path is not None:
            with open(os.path.expanduser(path), "w", encoding="utf-8", newline="") as file:
                file.write(text)
        return text

    def to_pandas(self) -> Any:
        """A pandas DataFrame. An empty number is NaN, and dated times are datetimes."""
        pandas = _require("pandas")
        return pandas.DataFrame({name: self._as_array(name) for name in self.columns}, copy=False)

    def to_polars(self) -> Any:
        """A polars DataFrame. An empty cell is null, and dated times are datetimes."""
        polars = _require("polars")
        read = self._as_array if importlib.util.find_spec("numpy") else self._as_list
        return polars.DataFrame(
            [polars.Series(name, read(name), nan_to_null=True, strict=False) for name in self.columns]
        )

    def _as_array(self, name: str) -> Any:
        import numpy

        for packed, dtype in ((self._rows.integers, "int64"), (self._rows.floats, "float64")):
            if (cells := packed(name)) is not None:
                return numpy.frombuffer(cells, dtype)
        return self._as_list(name)

    def _as_list(self, name: str) -> list[Any]:
        cells = self._rows.cells(name)
        if all(isinstance(cell, str) and _ISO_MOMENT.fullmatch(cell) for cell in cells):
            return [datetime.datetime.fromisoformat(cell) for cell in cells]
        return cells

    def _size(self) -> str:
        half = _SHOWN_ROWS // 2
        return f"the first and last {half} of {len(self):,} rows" if len(self) > _SHOWN_ROWS else ""

    def __repr__(self) -> str:
        return (self._rows.text(_SHOWN_ROWS, shutil.get_terminal_size().columns) + self._size()).rstrip()

    def _repr_html_(self) -> str:
        return html_table(self._rows.readable(_SHOWN_ROWS)) + (f"<p>{self._size()}</p>" if self._size() else "")


def _from_columns(columns: dict[str, list[Any]]) -> Table:
    return Table(_native.Rows(columns))
