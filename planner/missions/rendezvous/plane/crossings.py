"""The in-plane times that a search has found."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from planner.missions.rendezvous.plane.target_orbits import TargetOrbits
from planner.numerics.arrays import Array, Index, Mask


@dataclass(frozen=True)
class Crossings:
    """n moments at which a site crosses a plane, or comes closest to one that falls short of it.

    Attributes:
        utc_s: Rounded to the millisecond.
        sense: ``NORTH``, ``SOUTH`` or ``CLOSEST``.
        bracketed: Which were found by a scan. The others were iterated.
        known_position_km: The target's, of shape (n, 3), where the iteration had it for that very
            time, which saves a propagation; and elsewhere NaN. ``state`` gives every row's.
        known_velocity_km_s: Likewise.
        equatorial_arcs: The arcs that have no daily time.
    """

    orbits: TargetOrbits
    utc_s: Array
    sense: Index
    bracketed: Mask
    known_position_km: Array
    known_velocity_km_s: Array
    equatorial_arcs: Index = field(default_factory=lambda: np.empty(0, np.intp))

    def __len__(self) -> int:
        return len(self.utc_s)

    def __getitem__(self, rows: Index | Mask) -> "Crossings":
        if rows.dtype == bool:
            rows = np.flatnonzero(rows)
        return Crossings(
            orbits=self.orbits[rows],
            utc_s=self.utc_s[rows],
            sense=self.sense[rows],
            bracketed=self.bracketed[rows],
            known_position_km=self.known_position_km.take(rows, axis=0),
            known_velocity_km_s=self.known_velocity_km_s.take(rows, axis=0),
            equatorial_arcs=self.equatorial_arcs,
        )

    def state(self) -> tuple[Array, Array]:
        """The target's position (km) and velocity (km/s) at each crossing."""
        unknown = np.flatnonzero(np.isnan(self.known_position_km[:, 0]))
        if not len(unknown):
            return self.known_position_km, self.known_velocity_km_s
        position_km = self.known_position_km.copy()
        velocity_km_s = self.known_velocity_km_s.copy()
        propagated = self.orbits[unknown].state(self.utc_s[unknown])
        position_km[unknown], velocity_km_s[unknown] = propagated
        return position_km, velocity_km_s


def unknown_vectors(count: int) -> Array:
    return np.full((count, 3), np.nan)


def joined(parts: Sequence[Crossings]) -> Crossings:
    """Several sets of crossings of the same arcs, one after another."""
    orbits = TargetOrbits(
        arcs=parts[0].orbits.arcs,
        arc_index=np.concatenate([part.orbits.arc_index for part in parts]),
        reference_s=np.concatenate([part.orbits.reference_s for part in parts]),
    )
    return Crossings(
        orbits=orbits,
        utc_s=np.concatenate([part.utc_s for part in parts]),
        sense=np.concatenate([part.sense for part in parts]),
        bracketed=np.concatenate([part.bracketed for part in parts]),
        known_position_km=np.concatenate([part.known_position_km for part in parts]),
        known_velocity_km_s=np.concatenate([part.known_velocity_km_s for part in parts]),
    )
