"""What one evaluation gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._display import as_html, as_text, brief, missing, with_margins


class Named(Mapping[str, Any]):
    """A mapping whose entries can be read as attributes too."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def to_dict(self) -> dict[str, Any]:
        """Its entries as a plain dict."""
        return dict(self)


@dataclass
class _Copied:
    """Stands in for the native result, which cannot be pickled."""

    model: str
    accuracy: str
    notes: list[str]
    inputs: dict[str, Any]
    metrics: dict[str, Any]

    def get(self, name: str) -> Any:
        return self.metrics.get(name)

    def names(self) -> list[str]:
        return list(self.metrics)

    def params(self) -> dict[str, Any]:
        return dict(self.inputs)


class Result(Named):
    """A model's metrics by name: `result["mean_wait"]`, or `result.mean_wait`."""

    __slots__ = ("_found",)

    def __init__(self, found: _native.Evaluated | _Copied) -> None:
        self._found = found

    def __getitem__(self, name: str) -> Any:
        value = self._found.get(name) if isinstance(name, str) else None
        if value is None:
            raise KeyError(missing(name, self))
        return value

    def __iter__(self) -> Iterator[str]:
        return iter(self._found.names())

    def __len__(self) -> int:
        return len(self._found.names())

    @property
    def model(self) -> str:
        """The model's name."""
        return self._found.model

    @property
    def accuracy(self) -> str:
        """How far it can be trusted: "exact", "bound", "approximation" or "simulated"."""
        return self._found.accuracy

    @property
    def notes(self) -> list[str]:
        """Remarks on the result, each of which was also a warning."""
        return self._found.notes

    @property
    def params(self) -> dict[str, Any]:
        """The parameters, with their defaults filled in."""
        return self._found.params()

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (_Copied(self.model, self.accuracy, self.notes, self.params, dict(self)),)

    def __repr__(self) -> str:
        return as_text(f"{self.model}: {self.accuracy}", with_margins(self), self.notes)

    def _repr_html_(self) -> str:
        return as_html(f"{self.model}: {self.accuracy}", with_margins(self), self.notes)


@dataclass(frozen=True, repr=False)
class Answer:
    """The `value` of the parameter `name` that was asked for, and the model's `metrics` there."""

    name: str
    value: Any
    metrics: Result

    @property
    def params(self) -> dict[str, Any]:
        """The parameters, with that value among them."""
        return self.metrics.params

    def __getitem__(self, name: str) -> Any:
        return self.metrics[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "metrics":
            raise AttributeError(name)
        return getattr(self.metrics, name)

    def __repr__(self) -> str:
        return f"{self.name} = {brief(self.value, 10)}\n\n{self.metrics!r}"

    def _repr_html_(self) -> str:
        title = f"{self.name} = {brief(self.value, 10)} ({self.metrics.model}: {self.metrics.accuracy})"
        return as_html(title, with_margins(self.metrics), self.metrics.notes)
