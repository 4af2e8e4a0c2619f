"""Spans of liftoff time that objects close, and the clear spans that they leave.

Times are in seconds from the opening of a window.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from planner.numerics.arrays import Array, Index, Mask, floats

_TOUCHING_S = 2e-3
"""A shorter gap between closures counts as closed. It is 20 times the error of an edge."""

_LONGER_THAN_ANY_WINDOW_S = 1e6


@dataclass(frozen=True)
class Closures:
    """n closures. Each array has shape (n,).

    Attributes:
        object_index: Which of the screened objects closes it.
        open_s: The first liftoff that is closed.
        close_s: The last.
        miss_km: The least distance to the object, over all of those liftoffs.
        closest_liftoff_s: The liftoff that comes so near.
        closest_flight_s: How long after that liftoff it does.
    """

    object_index: Index
    open_s: Array
    close_s: Array
    miss_km: Array
    closest_liftoff_s: Array
    closest_flight_s: Array

    @classmethod
    def none(cls) -> "Closures":
        empty = np.empty(0)
        return cls(np.empty(0, np.intp), empty, empty, empty, empty, empty)

    @classmethod
    def concatenated(cls, parts: Sequence["Closures"]) -> "Closures":
        columns = ([getattr(part, each.name) for part in parts] for each in fields(cls))
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.object_index)

    def __getitem__(self, rows: Index | Mask) -> "Closures":
        return Closures(*(getattr(self, each.name)[rows] for each in fields(self)))

    def delayed(self, by_s: float) -> "Closures":
        return replace(
            self,
            open_s=self.open_s + by_s,
            close_s=self.close_s + by_s,
            closest_liftoff_s=self.closest_liftoff_s + by_s,
        )

    def with_margin(self, margin_s: float, window_s: float) -> "Closures":
        """Each is lengthened at both ends, and then cut to the window."""
        return replace(
            self,
            open_s=np.maximum(self.open_s - margin_s, 0),
            close_s=np.minimum(self.close_s + margin_s, window_s),
        )


def joined(closures: Closures) -> Closures:
    """One for each run of an object's closures that touch, with the run's closest approach.

    They are in order of their openings.
    """
    if len(closures) == 0:
        return closures
    closures = closures[np.lexsort((closures.open_s, closures.object_index))]
    is_first = _begins_run(closures)
    first_rows = np.flatnonzero(is_first)
    run = np.cumsum(is_first)
    closest_rows = np.lexsort((closures.miss_km, run))[first_rows]
    runs = replace(
        closures[closest_rows],
        open_s=closures.open_s[first_rows],
        close_s=np.maximum.reduceat(closures.close_s, first_rows),
    )
    return runs[np.lexsort((runs.object_index, runs.open_s))]


def _begins_run(closures: Closures) -> Mask:
    """Which of some closures, sorted by object and then by opening, touch none before them.

    Each object's times are moved past all those of the one before, so that one running maximum
    serves a whole catalogue, with no loop over its objects.
    """
    offset_s = _LONGER_THAN_ANY_WINDOW_S * closures.object_index
    closed_until_s = np.maximum.accumulate(closures.close_s + offset_s)
    open_s = closures.open_s + offset_s
    return np.append(True, open_s[1:] > closed_until_s[:-1] + _TOUCHING_S)


def clear_spans_s(closures: Closures, window_s: float) -> Array:
    """The gaps between closures that are in order of their openings: of shape (gaps, 2)."""
    from_s = np.append(0, np.maximum.accumulate(closures.close_s))
    until_s = np.append(closures.open_s, window_s)
    is_gap = until_s > from_s + _TOUCHING_S
    return floats(np.column_stack([from_s, until_s])[is_gap])
