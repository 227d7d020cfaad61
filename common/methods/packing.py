"""Dataclasses of arrays as bytes, to pass between processes.

The bytes hold only plain arrays. The reader says which class it expects, so nothing in them can name code to run.
"""

import io
from dataclasses import fields, is_dataclass
from datetime import date
from itertools import pairwise
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np

Value = TypeVar("Value")


def _flatten(value: Any, path: str, arrays: dict[str, Any]) -> None:
    if is_dataclass(value):
        for field in fields(value):
            _flatten(getattr(value, field.name), f"{path}.{field.name}", arrays)
    elif isinstance(value, np.ndarray) and value.dtype == object:
        as_text = not len(value) or isinstance(value[0], str)
        cells = [cell.encode() for cell in value] if as_text else value
        arrays[f"{path}:{'text' if as_text else 'bytes'}"] = np.frombuffer(b"".join(cells), np.uint8)
        arrays[f"{path}:ends"] = np.cumsum([0, *map(len, cells)])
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
