"""Positions with their velocities: at one time each, or along paths."""

from dataclasses import dataclass

import numpy as np

from planner.numerics.arrays import Array
from planner.numerics.vectors import cross, unit


@dataclass(frozen=True)
class StateVector:
    """Positions and velocities, each of shape (..., 3)."""

    position_km: Array
    velocity_km_s: Array

    def __add__(self, other: "StateVector") -> "StateVector":
        return StateVector(
            self.position_km + other.position_km, self.velocity_km_s + other.velocity_km_s
        )

    def __sub__(self, other: "StateVector") -> "StateVector":
        return StateVector(
            self.position_km - other.position_km, self.velocity_km_s - other.velocity_km_s
        )

    @property
    def normal(self) -> Array:
        """The unit vector along the angular momentum."""
        return unit(cross(self.position_km, self.velocity_km_s))

    def nan_as_zero(self) -> "StateVector":
        return StateVector(np.nan_to_num(self.position_km), np.nan_to_num(self.velocity_km_s))


@dataclass(frozen=True)
class SampledPaths:
    """Geocentric states in the ICRF, along n paths. A path that ends early repeats its last state.

    Times have shape (samples, n), and vectors the shape (samples, n, 3).
    """

    utc_s: Array
    position_km: Array
    velocity_km_s: Array

    @property
    def end_s(self) -> Array:
        return np.asarray(self.utc_s[-1])

    @property
    def end(self) -> StateVector:
        return StateVector(self.position_km[-1], self.velocity_km_s[-1])

    def reversed(self) -> "SampledPaths":
        return SampledPaths(self.utc_s[::-1], self.position_km[::-1], self.velocity_km_s[::-1])

    def followed_by(self, later: "SampledPaths") -> "SampledPaths":
        return SampledPaths(
            np.concatenate([self.utc_s, later.utc_s]),
            np.concatenate([self.position_km, later.position_km]),
            np.concatenate([self.velocity_km_s, later.velocity_km_s]),
        )
