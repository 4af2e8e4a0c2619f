"""The perilune that a request asks for, and the side of the Moon that must be passed for it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from planner.astro import planes
from planner.astro.b_plane import b_plane_axes
from planner.missions.lunar.request import AimedRequest, landing_position
from planner.numerics.angles import arccos, arcsin
from planner.numerics.arrays import Array, floats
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


class Axes(NamedTuple):
    """At each perilune: the Moon's pole, and the normal of the plane that a rule refers to."""

    pole: Array
    normal: Array


class Side(NamedTuple):
    """The unit B-vector. ``spare_rad`` is negative where it is only the nearest that can be had."""

    toward: Array
    spare_rad: Array


class Plane(Protocol):
    def axes(self, utc_s: Array, moon_km: Array, moon_km_s: Array) -> Axes: ...

    def side(self, inbound: Array, swing_rad: Array, axes: Axes) -> Side:
        """For a craft that moves along ``inbound``, with its perilune ``swing_rad`` from that."""

    def orbit_normal(self, approach_normal: Array, axes: Axes) -> Array:
        """The plane after the capture."""


@dataclass(frozen=True)
class Inclined:
    """An inclination to the lunar equator. Two planes have it, which pass either side."""

    inclination_deg: float
    approach: str

    def __str__(self) -> str:
        return f"inclined {self.inclination_deg:g}° from the {self.approach}"

    def axes(self, utc_s: Array, moon_km: Array, moon_km_s: Array) -> Axes:
        return Axes(*[MOON.equator_from_j2000(utc_s)[..., 2, :]] * 2)

    def side(self, inbound: Array, swing_rad: Array, axes: Axes) -> Side:
        inclination, tilt = math.radians(self.inclination_deg), arcsin(dot(inbound, axes.pole))
        across, southward = b_plane_axes(inbound, axes.pole)
        angle = arccos(math.cos(inclination) / np.cos(tilt)) * (-1) ** (self.approach == "north")
        toward = scaled(across, np.cos(angle)) + scaled(southward, np.sin(angle))
        return Side(toward, min(inclination, math.pi - inclination) - np.abs(tilt))

    def orbit_normal(self, approach_normal: Array, axes: Axes) -> Array:
        return approach_normal


@dataclass(frozen=True)
class AtLatitude:
    """A perilune at an angle from the plane of the Moon's orbit, passed against its motion."""

    latitude_deg: float

    def __str__(self) -> str:
        return f"at latitude {self.latitude_deg:g}°"

    def axes(self, utc_s: Array, moon_km: Array, moon_km_s: Array) -> Axes:
        return Axes(MOON.equator_from_j2000(utc_s)[..., 2, :], unit(cross(moon_km_s, moon_km)))

    def side(self, inbound: Array, swing_rad: Array, axes: Axes) -> Side:
        return _with_perilune_at(-math.radians(self.latitude_deg), inbound, swing_rad, axes.normal)

    def orbit_normal(self, approach_normal: Array, axes: Axes) -> Array:
        return approach_normal


@dataclass(frozen=True)
class OverSite:
    """The perilune lies in the orbit that will cross a site, and the capture turns into that."""

    latitude_deg: float
    longitude_deg: float
    azimuth_deg: float
    delay_s: float

    def __str__(self) -> str:
        return f"for {self.latitude_deg:g},{self.longitude_deg:g} on {self.azimuth_deg % 360:g}°"

    def axes(self, utc_s: Array, moon_km: Array, moon_km_s: Array) -> Axes:
        longitude = math.radians(self.longitude_deg) + MOON.spin_rad(utc_s + self.delay_s)
        site = direction(longitude, math.radians(np.clip(self.latitude_deg, -89.9999, 89.9999)))
        normal = planes.normal_of_azimuth(site, math.radians(self.azimuth_deg))
        to_equator = MOON.equator_from_j2000(utc_s + self.delay_s)
        return Axes(to_equator[..., 2, :], transformed(transposed(to_equator), normal))

    def side(self, inbound: Array, swing_rad: Array, axes: Axes) -> Side:
        return _with_perilune_at(0.0, inbound, swing_rad, axes.normal)

    def orbit_normal(self, approach_normal: Array, axes: Axes) -> Array:
        return axes.normal


def _with_perilune_at(latitude_rad: float, inbound: Array, swing_rad: Array, normal: Array) -> Side:
    """The perilune is at a latitude above a plane, and the craft goes round that plane's way."""
    across, southward = b_plane_axes(inbound, normal)
    tilt = arcsin(dot(inbound, normal))
    rise = math.sin(latitude_rad) - np.sin(tilt) * np.cos(swing_rad)
    angle = -arcsin(rise / (np.cos(tilt) * np.sin(swing_rad)))
    spare_rad = np.minimum(
        swing_rad - np.abs(tilt - latitude_rad), np.pi - swing_rad - np.abs(tilt + latitude_rad)
    )
    return Side(scaled(across, np.cos(angle)) + scaled(southward, np.sin(angle)), spare_rad)


class Capture(NamedTuple):
    """Into a circular orbit at the perilune's height."""

    inclination_rad: Array
    turn_rad: Array
    delta_v_km_s: Array


@dataclass(frozen=True)
class Perilune:
    altitude_km: float
    plane: Plane

    @classmethod
    def asked_by(cls, request: AimedRequest) -> "Perilune":
        plane: Plane = Inclined(request.orbit_inclination_deg, request.approach or "north")
        if request.approach_azimuth is not None:
            delay_s = 3600 * request.landing_delay_hours
            plane = OverSite(*landing_position(request), request.approach_azimuth, delay_s)
        elif request.latitude_deg is not None:
            plane = AtLatitude(request.latitude_deg)
        return cls(request.altitude_km, plane)

    def __str__(self) -> str:
        return f"a {self.altitude_km:g} km perilune {self.plane}"

    @property
    def radius_km(self) -> float:
        return MOON.radius_km + self.altitude_km

    def capture(self, states: Array, axes: Axes) -> Capture:
        """From states at perilune, of shape (..., 2, 3)."""
        position_km, velocity_km_s = states[..., 0, :], states[..., 1, :]
        arriving = unit(cross(position_km, velocity_km_s))
        normal = self.plane.orbit_normal(arriving, axes)
        circular = MOON.circular_speed_km_s(norm(position_km) - MOON.radius_km)
        change = scaled(unit(cross(normal, position_km)), circular) - velocity_km_s
        angles = angle_between_rad(normal, axes.pole), angle_between_rad(normal, arriving)
        return Capture(*angles, floats(norm(change)))
