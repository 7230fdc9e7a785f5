"""Values that are not plain numbers, text or lists, made so. Nothing here imports numpy, pandas or polars first."""

import datetime
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from typing import Any

from ._errors import BadInput, TooLarge

_EPOCH = datetime.datetime(1970, 1, 1)
_MAX_ENTRIES = 100_000_000


def library_of(value: object) -> str:
    """The package of its class, or of the first class behind it that is numpy's, pandas' or polars'."""
    packages = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((package for package in packages if package in ("numpy", "pandas", "polars")), packages[0])


def is_frame(value: object) -> bool:
    """Whether it is a data frame of pandas or polars, lazy or not."""
    return library_of(value) in ("pandas", "polars") and hasattr(type(value), "columns")


def _per_second(name: str) -> float:
    return 1e3 if name.partition("[")[0].endswith("_ms") else 1.0


def _of_numpy(name: str, array: Any) -> Any:
    import numpy

    if array.dtype.kind == "M":
        array = array - numpy.datetime64("1970-01-01")
    if array.dtype.kind == "m":
        array = array / numpy.timedelta64(1, "s") * _per_second(name)
    return array.tolist()


def _of_series(name: str, series: Any) -> Any:
    if library_of(series) == "polars":
        return series.to_list()
    if getattr(series.dtype, "tz", None) is not None:
        return _of_numpy(name, series.to_numpy(dtype="datetime64[ns]"))
    return _of_numpy(name, series.to_numpy())


def _seconds(name: str, value: datetime.date | datetime.time | datetime.timedelta) -> float:
    # pandas' NaT passes for a datetime, and is unequal to itself.
    if value != value:
        return math.nan
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() * _per_second(name)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EPOCH, value.replace(tzinfo=None))
    if not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    return value.timestamp() if value.tzinfo else (value - _EPOCH).total_seconds()


def plain(name: str, value: Any) -> Any:
    """One step towards a plain value. A moment becomes seconds since 1970, and a length of time seconds."""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return _seconds(name, value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    library = library_of(value)
    if library == "numpy" and hasattr(value, "dtype"):
        return _of_numpy(name, value)
    if is_frame(value):
        return _of_numpy(name, value.to_numpy()) if library == "pandas" else value.lazy().collect().rows()
    if library in ("pandas", "polars") and hasattr(value, "dtype"):
        return _of_series(name, value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    # A set has no order, and an iterator might have no end.
    if isinstance(value, Iterable) and isinstance(value, Sized) and not isinstance(value, Mapping | set | bytes):
        if value[_MAX_ENTRIES:] if isinstance(value, range) else len(value) > _MAX_ENTRIES:
            raise TooLarge(f"{name} has over {_MAX_ENTRIES:,} entries")
        return list(value)
    raise BadInput(f"{name} is a {type(value).__name__}; give a number, text, or a list, array or series of them")


def as_typed(name: str, value: Any) -> Any:
    """A file's or a script's option, in which times are text as the command takes them."""
    if library_of(value) == "numpy" and value.dtype.kind in "mM" and value.shape == ():
        value = value.astype("m8[us]" if value.dtype.kind == "m" else "M8[us]").item()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.tzinfo):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple) or library_of(value) in ("pandas", "polars") and not is_frame(value):
        return [as_typed(name, each) for each in value]
    return as_typed(name, plain(name, value))
