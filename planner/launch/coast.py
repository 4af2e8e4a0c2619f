"""The coast in a circular parking orbit, and the ways in which J2 moves its plane.

Vectors are unit vectors of shape (n, 3), with z along the Earth's pole.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from planner.astro.j2 import node_drift_per_radian, short_period_tilt
from planner.numerics.arrays import Array, Real
from planner.numerics.vectors import dot, rotated_about_z, scaled, unit
from planner.sky.bodies import EARTH


class OrbitPoint(NamedTuple):
    """A point of a circular orbit, and the orbit's normal there."""

    radial: Array
    normal: Array


class Perturbation(Protocol):
    """Corrects the end of a two-body coast that began at ``start`` and covered ``arc_rad``."""

    def applied(self, start: OrbitPoint, end: OrbitPoint, arc_rad: Real) -> OrbitPoint: ...


@dataclass(frozen=True)
class NodalRegression:
    """J2's secular term, which turns the whole orbit about the pole (Kozai 1959).

    ΔΩ = -(3/2) J2 (R/r)² cos i × arc
    """

    radius_km: float

    def applied(self, start: OrbitPoint, end: OrbitPoint, arc_rad: Real) -> OrbitPoint:
        j2_ratio = EARTH.j2_km2 / self.radius_km**2
        cos_inclination = start.normal[..., 2]
        drift_rad = node_drift_per_radian(j2_ratio, cos_inclination) * arc_rad
        return OrbitPoint(
            rotated_about_z(end.radial, drift_rad), rotated_about_z(end.normal, drift_rad)
        )


@dataclass(frozen=True)
class ShortPeriodTilt:
    """J2's short-period term, which tilts the osculating plane by up to 0.04° (Brouwer 1959).

    ĥ(end) = ĥ(start) - δĥ(start) + δĥ(end),   with δĥ from ``astro.j2.short_period_tilt``
    """

    radius_km: float

    def applied(self, start: OrbitPoint, end: OrbitPoint, arc_rad: Real) -> OrbitPoint:
        j2_ratio = EARTH.j2_km2 / self.radius_km**2
        tilt_at_start = short_period_tilt(start.radial, start.normal, j2_ratio)
        tilt_at_end = short_period_tilt(end.radial, end.normal, j2_ratio)
        normal = unit(end.normal + tilt_at_end - tilt_at_start)
        radial = unit(end.radial - scaled(normal, dot(end.radial, normal)))
        return OrbitPoint(radial, normal)
