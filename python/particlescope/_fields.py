"""Presents the JSON of a result as NumPy arrays."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

# JSON writes the log of 0 as null.
LOG_ESTIMATES = ("logLikelihood", "logEvidence")


def _snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])[A-Z]", lambda capital: f"_{capital[0].lower()}", name)


def _to_array(values: Any) -> NDArray[Any]:
    """Convert nested lists. Null becomes NaN, and a list that is too short is padded with NaN."""
    with suppress(ValueError):
        array = np.array(values)
        return array.astype(np.float64) if array.dtype == object else array
    parts = [None if value is None or value == [] else _to_array(value) for value in values]
    shape = np.max([part.shape for part in parts if part is not None] or [(0,)], axis=0)
    padded = np.full((len(parts), *shape), np.nan)
    for place, part in enumerate(parts):
        if part is not None:
            padded[place][tuple(map(slice, part.shape))] = part
    return padded


def _as_columns(value: Any) -> Any:
    """Turn a list of objects, such as a fit's searches, into an object of lists."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return {name: [entry[name] for entry in value] for name in value[0]}
    return value


class Fields(Mapping[str, Any]):
    """A group of results. `fields.log_likelihood` and `fields["logLikelihood"]` are the same."""

    def __init__(self, objects: list[dict[str, Any]], *, has_replicates: bool) -> None:
        self._objects = objects
        self._has_replicates = has_replicates
        self._names = list(dict.fromkeys(name for fields in objects for name in fields))
        self._converted: dict[str, Any] = {}

    def _convert(self, name: str) -> Any:
        null = -math.inf if name in LOG_ESTIMATES else None
        values: list[Any] = [
            null if fields.get(name, 0) is None else fields.get(name) for fields in self._objects
        ]
        values = [_as_columns(value) for value in values]
        if any(isinstance(value, dict) for value in values):
            return Fields([value or {} for value in values], has_replicates=self._has_replicates)
        if any(isinstance(value, str) for value in values):
            return values if self._has_replicates else values[0]
        array = _to_array(values)
        return array if self._has_replicates else array[0]

    def __getitem__(self, name: str) -> Any:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._converted:
            self._converted[name] = self._convert(name)
        return self._converted[name]

    def __getattr__(self, attribute: str) -> Any:
        # Copying and unpickling ask for private names before there are any fields.
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        for name in self._names:
            if attribute in (name, _snake_case(name)):
                return self[name]
        raise AttributeError(f'There is no "{attribute}" in this result. It has {self._listing()}.')

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fields) and self._objects == other._objects

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *map(_snake_case, self._names)]

    def _listing(self) -> str:
        return ", ".join(map(_snake_case, self._names))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._listing()}>"
