"""Array types and small helpers that every method shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Return top / bottom, and `otherwise` where the bottom is zero."""
    top, bottom = np.broadcast_arrays(top, bottom)
    return np.divide(top, bottom, out=np.full(top.shape, otherwise, float), where=bottom != 0)


def locate(wanted: Ints, ids: Ints) -> Ints:
    """Return where each of `wanted` stands in the sorted `ids`, or -1."""
    if not len(ids):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(ids, wanted), len(ids) - 1)
    return np.where(ids[at] == wanted, at, -1)


def pack(series: Floats) -> bytes:
    """A series as it is stored in one database cell."""
    return np.asarray(series, dtype="<f8").tobytes()


def unpack(stored: bytes | memoryview) -> Floats:
    return np.frombuffer(stored, dtype="<f8")


def sum_by(group: Ints, values: Floats, size: int = 0) -> Floats:
    """The sum of `values` for each group number from 0 to at least `size` - 1."""
    return np.bincount(group, values, size).astype(float, copy=False)


def connected(ids: Ints, pairs: Ints) -> Ints:
    """For each of `ids`, the lowest id that a chain of `pairs` (n, 2) joins it to."""
    known, at = np.unique(np.concatenate([ids, pairs.ravel()]), return_inverse=True)
    root, ends = np.arange(len(known)), at[len(ids) :].reshape(-1, 2)
    while len(ends := root[ends[root[ends[:, 0]] != root[ends[:, 1]]]]):
        np.minimum.at(root, ends.max(axis=1), ends.min(axis=1))
        while ((above := root[root]) != root).any():
            root = above
    return known[root[at[: len(ids)]]]
