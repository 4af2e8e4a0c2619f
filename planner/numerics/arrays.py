"""The array types that the calculations pass round."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Real: TypeAlias = Array | float


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def ragged(counts: ArrayLike) -> tuple[Index, Index]:
    """For groups of given sizes laid in one row: each item's group, and its place within it."""
    sizes = np.asarray(counts).astype(np.intp)
    group = np.repeat(np.arange(len(sizes)), sizes)
    group_starts = np.cumsum(sizes) - sizes
    return group, np.arange(len(group)) - group_starts[group]
