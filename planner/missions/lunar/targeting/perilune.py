"""The perilune that is asked for: its height, and a rule for the plane of the path about the Moon.

The direction of approach Ŝ is set by the transfer. The height then sets how far beside the Moon the
craft must head, and the rule sets on which side: the direction B̂ in the B-plane (Kizner 1961),

    B̂ = T̂ cos θ + R̂ sin θ,   with the path's normal ĥ = B̂ × Ŝ

T̂ lies in the rule's reference plane, and R̂ points south of it. The perilune lies in the plane of
Ŝ and B̂, at an angle γ from Ŝ.

Ŝ here is not quite the incoming asymptote: it is the velocity's direction û at the start of the
pseudostate's overlap, a day or two out. So θ and the margins are not quite the asymptotic ones, but
the plane and the perilune that they give are exact.

Numbers have any shape (...), and vectors the shape (..., 3).
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from planner.astro import planes
from planner.astro.b_plane import b_plane_axes
from planner.missions.lunar.landing import Landing
from planner.missions.lunar.state_vectors import StateVector
from planner.numerics.angles import arccos, arcsin
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import (
    angle_between_rad,
    cross,
    direction,
    dot,
    norm,
    scaled,
    transformed,
    transposed,
    unit,
)
from planner.sky.bodies import MOON

_HIGHEST_SITE_LATITUDE_DEG = 89.9999
"""At a pole itself a heading has no meaning."""


class ReferenceAxes(NamedTuple):
    """At each perilune: the Moon's pole, and the normal of the plane that a rule refers to."""

    lunar_pole: Array
    reference_normal: Array


class BPlaneAim(NamedTuple):
    """The unit vector B̂ that meets a rule.

    Where ``margin_rad`` is negative no B̂ meets it, and this is the one that comes nearest.
    """

    b_direction: Array
    margin_rad: Array


@dataclass(frozen=True)
class ByInclination:
    """An inclination to the lunar equator. Two planes have it, which pass on either side."""

    inclination_deg: float
    approach: Literal["north", "south"]

    def axes(self, perilune_s: Array, moon: StateVector) -> ReferenceAxes:
        lunar_pole = lunar_pole_at(perilune_s)
        return ReferenceAxes(lunar_pole, reference_normal=lunar_pole)

    def aim(
        self, approach_direction: Array, perilune_angle_rad: Array, axes: ReferenceAxes
    ) -> BPlaneAim:
        """With δ the declination of Ŝ, cos i = cos θ cos δ. So i must lie in |δ|..180° - |δ|."""
        inclination_rad = math.radians(self.inclination_deg)
        declination_rad = arcsin(dot(approach_direction, axes.lunar_pole))
        b_plane_angle_rad = arccos(math.cos(inclination_rad) / np.cos(declination_rad))
        if self.approach == "north":
            b_plane_angle_rad = -b_plane_angle_rad
        highest_latitude_rad = min(inclination_rad, math.pi - inclination_rad)
        return BPlaneAim(
            _b_direction(approach_direction, axes.lunar_pole, b_plane_angle_rad),
            margin_rad=highest_latitude_rad - np.abs(declination_rad),
        )


@dataclass(frozen=True)
class ByLatitude:
    """A perilune at an angle north of the Moon's orbital plane, passed against its motion.

    The targeter may give each launch a latitude of its own.
    """

    latitude_deg: Real

    def axes(self, perilune_s: Array, moon: StateVector) -> ReferenceAxes:
        """The reference is the south pole of the Moon's orbit, about which the craft goes."""
        return ReferenceAxes(lunar_pole_at(perilune_s), reference_normal=-moon.normal)

    def aim(
        self, approach_direction: Array, perilune_angle_rad: Array, axes: ReferenceAxes
    ) -> BPlaneAim:
        latitude_rad = -np.radians(self.latitude_deg)  # as the reference normal points south
        return _aim_at_latitude(
            latitude_rad, approach_direction, perilune_angle_rad, axes.reference_normal
        )


@dataclass(frozen=True)
class OverLandingSite:
    """The perilune lies in the orbit that will cross a site on a heading, and the LOI turns to it.

    That orbit is taken not to precess.
    """

    landing: Landing
    azimuth_deg: float

    def axes(self, perilune_s: Array, moon: StateVector) -> ReferenceAxes:
        """The reference is that orbit, through the site as it will stand at the landing."""
        landing_s = self.landing.time_s(perilune_s)
        latitude_deg = np.clip(
            self.landing.latitude_deg, -_HIGHEST_SITE_LATITUDE_DEG, _HIGHEST_SITE_LATITUDE_DEG
        )
        inertial_longitude_rad = math.radians(self.landing.longitude_deg) + MOON.spin_rad(landing_s)
        site = direction(inertial_longitude_rad, math.radians(latitude_deg))
        orbit_normal = planes.normal_of_azimuth(site, math.radians(self.azimuth_deg))
        to_lunar_equator = MOON.equator_from_j2000(landing_s)
        return ReferenceAxes(
            lunar_pole=to_lunar_equator[..., 2, :],
            reference_normal=transformed(transposed(to_lunar_equator), orbit_normal),
        )

    def aim(
        self, approach_direction: Array, perilune_angle_rad: Array, axes: ReferenceAxes
    ) -> BPlaneAim:
        return _aim_at_latitude(0.0, approach_direction, perilune_angle_rad, axes.reference_normal)


PlaneRule: TypeAlias = ByInclination | ByLatitude | OverLandingSite
"""Each gives its ``axes`` at the perilune's time, and its ``aim`` for Ŝ, γ and those axes."""


class OrbitInsertion(NamedTuple):
    """The LOI, and the inclination to the lunar equator of the orbit that it leads to."""

    inclination_rad: Array
    plane_change_rad: Array
    delta_v_km_s: Array


@dataclass(frozen=True)
class Perilune:
    altitude_km: float
    plane: PlaneRule

    @property
    def radius_km(self) -> float:
        return MOON.radius_km + self.altitude_km

    def orbit_insertion(self, at_perilune: StateVector, axes: ReferenceAxes) -> OrbitInsertion:
        """One impulse from selenocentric states into a circular orbit with the normal n̂.

        Δv = |√(μ/r) n̂ × r̂ - v|
        """
        approach_normal = at_perilune.normal
        if isinstance(self.plane, OverLandingSite):
            orbit_normal = axes.reference_normal
        else:
            orbit_normal = approach_normal
        altitude_km = norm(at_perilune.position_km) - MOON.radius_km
        transverse = unit(cross(orbit_normal, at_perilune.position_km))
        circular_km_s = scaled(transverse, MOON.circular_speed_km_s(altitude_km))
        return OrbitInsertion(
            inclination_rad=angle_between_rad(orbit_normal, axes.lunar_pole),
            plane_change_rad=angle_between_rad(orbit_normal, approach_normal),
            delta_v_km_s=floats(norm(circular_km_s - at_perilune.velocity_km_s)),
        )

    def coplanar_insertion_km_s(self, v_infinity_km_s: Array) -> Array:
        """The same with no plane change, from the hyperbola's V∞: Δv = √(V∞² + 2 v_c²) - v_c."""
        circular_km_s = MOON.circular_speed_km_s(self.altitude_km)
        return floats(np.sqrt(v_infinity_km_s**2 + 2 * circular_km_s**2) - circular_km_s)


def lunar_pole_at(utc_s: Array) -> Array:
    return MOON.equator_from_j2000(utc_s)[..., 2, :]


def _aim_at_latitude(
    latitude_rad: Real, approach_direction: Array, perilune_angle_rad: Array, normal: Array
) -> BPlaneAim:
    """Puts the perilune at a latitude φ above a plane, with the craft going that plane's way round.

    The perilune is toward Ŝ cos γ + B̂ sin γ. With δ the latitude of Ŝ, its part along the normal is

        sin φ = sin δ cos γ - cos δ sin γ sin θ

    which has a solution if φ is within γ of δ, and within 180° - γ of -δ.
    """
    approach_latitude_rad = arcsin(dot(approach_direction, normal))
    b_plane_angle_rad = arcsin(
        (np.sin(approach_latitude_rad) * np.cos(perilune_angle_rad) - np.sin(latitude_rad))
        / (np.cos(approach_latitude_rad) * np.sin(perilune_angle_rad))
    )
    margin_rad = np.minimum(
        perilune_angle_rad - np.abs(approach_latitude_rad - latitude_rad),
        np.pi - perilune_angle_rad - np.abs(approach_latitude_rad + latitude_rad),
    )
    return BPlaneAim(_b_direction(approach_direction, normal, b_plane_angle_rad), margin_rad)


def _b_direction(approach_direction: Array, pole: Array, b_plane_angle_rad: Array) -> Array:
    t_axis, r_axis = b_plane_axes(approach_direction, pole)
    return scaled(t_axis, np.cos(b_plane_angle_rad)) + scaled(r_axis, np.sin(b_plane_angle_rad))
