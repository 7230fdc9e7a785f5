"""A data frame as the CSV that waitlab's readers take, with its times in forms that they cannot misread."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import timedelta
from typing import Any

from ._errors import BadInput
from ._table import Table
from ._values import as_typed, is_frame, library_of

# Its form is known, so nothing about it need be guessed.
DIALECT = {"delimiter": ",", "decimal": "point", "encoding": "utf-8", "header_line": 1}


def _is_series(data: object) -> bool:
    return library_of(data) in ("pandas", "polars") and hasattr(type(data), "to_frame")


def _is_records(data: Any) -> bool:
    def is_row(row: object) -> bool:
        return isinstance(row, Mapping) and all(
            isinstance(cell, str) or not isinstance(cell, Iterable) for cell in row.values()
        )

    return isinstance(data, list) and bool(data) and is_row(data[0])


def is_tabular(data: object) -> bool:
    return is_frame(data) or _is_series(data) or _is_records(data) or isinstance(data, Table | Mapping)


def _with_index(frame: Any) -> Any:
    """A pandas frame with its index as last columns, if that is named or holds times."""
    names = list(frame.index.names)
    if names == [None] and frame.index.dtype.kind in "mM":
        names = ["time"]
    levels = {name: frame.index.get_level_values(level) for level, name in enumerate(names) if name is not None}
    return frame.assign(**{str(name): level for name, level in levels.items() if name not in frame.columns})


def _cells(name: str, column: Any) -> list[Any]:
    if isinstance(column, Mapping):
        return list(column.values())
    if isinstance(column, str) or not isinstance(column, Iterable):
        raise BadInput(f"the column {name} is a single value; give a list")
    return list(column)


def as_columns(data: Any) -> Any:
    """Anything that `is_tabular`, as a frame of pandas or polars, or as a dict of lists."""
    if _is_series(data):
        data = data.to_frame(data.name or "count")
    if is_frame(data):
        return _with_index(data) if library_of(data) == "pandas" else data.lazy().collect()
    if isinstance(data, Table):
        return data.to_dict()
    if isinstance(data, list):
        return {name: [row.get(name) for row in data] for name in dict.fromkeys(key for row in data for key in row)}
    return {name: _cells(name, column) for name, column in data.items()}


def _is_timedelta(cell: Any) -> bool:
    return isinstance(cell, timedelta) or library_of(cell) == "numpy" and cell.dtype.kind == "m"


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name)).lower()


def elapsed_columns(columns: Any, named: Iterable[object]) -> list[Any]:
    """The timedelta columns that say when, among those `named` by a name, a position or DATE+TIME."""
    wanted = {_bare(text) for each in named for text in (each, str(each).rpartition("+")[2])}
    names = list(columns if isinstance(columns, dict) else columns.columns)
    chosen = [name for place, name in enumerate(names, 1) if {_bare(name), str(place)} & wanted]
    return [name for name in chosen if any(map(_is_timedelta, columns[name]))]


def _of_pandas(frame: Any, elapsed: Collection[str]) -> str:
    frame = frame.copy(deep=False)
    for place, (name, column) in enumerate(frame.items()):
        column = column.infer_objects()
        if column.dtype.kind == "m":
            unit = "" if name in elapsed else "s"
            frame.isetitem(place, column.dt.total_seconds().map(("{:.9f}" + unit).format, na_action="ignore"))
        elif column.dtype.name.startswith("period"):
            frame.isetitem(place, column.dt.start_time)
    # Only the characters of this line end get a cell quoted.
    return str(frame.to_csv(index=False, lineterminator="\r\n"))


def _of_polars(frame: Any, elapsed: Collection[str]) -> str:
    import polars

    for name, dtype in frame.schema.items():
        column = polars.col(name)
        if dtype == polars.Duration:
            micros = column.dt.total_microseconds()
            column = micros / 1e6 if name in elapsed else polars.format("{}ms", micros / 1000)
        elif dtype == polars.Datetime:
            column = column.dt.to_string("%Y-%m-%dT%H:%M:%S%.f" + ("%:z" if dtype.time_zone else ""))
        elif dtype.is_nested() or dtype in (polars.Binary, polars.Object):
            column = polars.lit(None, polars.String)
        frame = frame.with_columns(column.alias(name))
    return str(frame.write_csv())


def _of_lists(columns: dict[str, list[Any]], elapsed: Collection[str]) -> str:
    def written(name: str, cell: Any) -> Any:
        typed = as_typed(name, cell)
        return typed.removesuffix("s") if name in elapsed and isinstance(typed, str) else typed

    cells = [[written(name, cell) for cell in column] for name, column in columns.items()]
    if len({len(column) for column in cells}) > 1:
        raise BadInput("the columns differ in length")
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*cells, strict=True)])
    return text.getvalue()


def as_csv(columns: Any, elapsed: Collection[str] = ()) -> bytes:
    """Of what `as_columns` gives. A timedelta has its unit, but in the `elapsed` columns it is bare seconds."""
    if isinstance(columns, dict):
        return _of_lists(columns, elapsed).encode()
    return (_of_pandas if library_of(columns) == "pandas" else _of_polars)(columns, elapsed).encode()
