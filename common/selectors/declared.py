"""What higher apps hand down. It is loaded at first use, so that a command starts with only the code that it needs."""

from collections import UserDict
from typing import Any, TypeVar

from django.conf import settings
from django.utils.module_loading import autodiscover_modules, import_string

Value = TypeVar("Value")


class Declared(UserDict[str, Value]):
    """By name, what every app declares in one of its rooms."""

    def __init__(self, room: str) -> None:
        self.room, self._loaded = room, False
        self._declared: dict[str, Value] = {}

    def __setitem__(self, name: str, value: Value) -> None:
        self._declared[name] = value

    @property
    def data(self) -> dict[str, Value]:  # type: ignore[override]
        if not self._loaded:
            autodiscover_modules(self.room)
            self._loaded = True
        return self._declared


def from_above(name: str) -> Any:
    """The function that the project names for this job in its settings."""
    return import_string(settings.FILLRATE_FROM_ABOVE[name])
