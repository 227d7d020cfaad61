"""Dataclasses of arrays as bytes, to pass between processes.

The bytes hold only arrays and plain values. The reader says which class it expects, so nothing in them can name code
to run.
"""

import io
import pickle
from dataclasses import fields, is_dataclass
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum
from itertools import pairwise
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np

Value = TypeVar("Value")


PLAIN = {
    (kind.__module__, kind.__name__): kind
    for kind in (str, int, float, bool, Decimal, date, datetime, timedelta, timezone)
}


class _PlainWriter(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Enum | np.generic):
            plain = value.value if isinstance(value, Enum) else value.item()
            return type(plain), (plain,)
        return NotImplemented


class _PlainReader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in PLAIN:
            raise pickle.UnpicklingError(f"{module}.{name} is not a plain value.")
        return PLAIN[module, name]


def _flatten(value: Any, path: str, arrays: dict[str, Any]) -> None:
    if is_dataclass(value):
        for field in fields(value):
            _flatten(getattr(value, field.name), f"{path}.{field.name}", arrays)
    elif isinstance(value, np.ndarray) and value.dtype == object:
        as_text = not len(value) or isinstance(value[0], str)
        cells = [cell.encode() for cell in value] if as_text else value
        arrays[f"{path}:{'text' if as_text else 'bytes'}"] = np.frombuffer(b"".join(cells), np.uint8)
        arrays[f"{path}:ends"] = np.cumsum([0, *map(len, cells)])
    elif isinstance(value, dict | list):
        writer = _PlainWriter(out := io.BytesIO())
        # Without a memo, which is most of the time for a million small values.
        writer.fast = True
        writer.dump(value)
        arrays[f"{path}:plain"] = np.frombuffer(out.getbuffer(), np.uint8)
    elif value is not None:
        arrays[path] = np.datetime64(value) if isinstance(value, date) else value


def _build(kind: Any, path: str, arrays: dict[str, Any]) -> Any:
    if not any(name == path or name.startswith((f"{path}.", f"{path}:")) for name in arrays):
        return None
    if isinstance(kind, UnionType):
        (kind,) = set(get_args(kind)) - {NoneType}
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{f.name: _build(hints[f.name], f"{path}.{f.name}", arrays) for f in fields(kind)})
    if f"{path}:plain" in arrays:
        return _PlainReader(io.BytesIO(arrays[f"{path}:plain"])).load()
    if f"{path}:ends" in arrays:
        as_text = f"{path}:text" in arrays
        data = arrays[f"{path}:{'text' if as_text else 'bytes'}"].tobytes()
        cells = [data[start:end] for start, end in pairwise(arrays[f"{path}:ends"].tolist())]
        return np.array([cell.decode() for cell in cells] if as_text else cells, object)
    return arrays[path].item() if kind in (int, float, bool, str, date) else arrays[path]


def to_bytes(value: object) -> bytes:
    arrays: dict[str, Any] = {}
    _flatten(value, "value", arrays)
    np.savez(out := io.BytesIO(), allow_pickle=False, **arrays)
    return out.getvalue()


def from_bytes(kind: type[Value], data: bytes) -> Value:
    with np.load(io.BytesIO(data), allow_pickle=False) as stored:
        return _build(kind, "value", dict(stored))
