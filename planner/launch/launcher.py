"""A launch by way of a parking orbit toward a direction in the sky: the Moon, or an asymptote.

Vectors are on the true equator and equinox at liftoff.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.geometry import planes
from planner.geometry.ascent import Ascent
from planner.geometry.oblateness import node_rate_per_motion, wobble
from planner.geometry.sectors import Sectors
from planner.geometry.vectors import (
    TAU,
    Array,
    Real,
    angle_in_plane_rad,
    dot,
    floats,
    off_axis,
    positive_rad,
    scaled,
    signed_rad,
    turned_about_z,
    turned_in_plane,
    unit,
)
from planner.launch.sites import Pad
from planner.launch.vehicles import DEFAULT_PARKING_KM, Vehicle
from planner.sky.bodies import EARTH
from planner.sky.earth import apparent_sidereal_rad


class TargetVector(NamedTuple):
    """The unit vector that the orbit's plane must hold, for each of some liftoff times.

    ``anomaly_rad`` gives the true anomaly at which the path reaches ``direction``, given the
    seconds from liftoff to its perigee.
    """

    direction: Array
    anomaly_rad: Callable[[Array], Array]


@dataclass(frozen=True)
class Flight:
    """Launches as flown to perigee, where the injection is taken to be an impulse.

    Attributes:
        normal: The parking orbit's plane at injection.
        perigee: The unit vector to the injection point.
        spent_s: Seconds from liftoff to injection.
        spare_rad: The coast angle before whole turns are added. It is zero for a direct ascent.
    """

    utc_s: Array
    azimuth_rad: Array
    normal: Array
    perigee: Array
    coast_rad: Array
    spare_rad: Array
    spent_s: Array

    @property
    def azimuth_deg(self) -> Array:
        """In 0..360, and rounded so that a sector's end comes back as it was given."""
        return floats(np.round(np.degrees(self.azimuth_rad) % 360, 7) % 360)


@dataclass(frozen=True)
class Launcher:
    """A pad and the way to the injection.

    With a vehicle's ``ascent``, the pad's speed is carried through the climb and the parking
    orbit's node regresses. Without one, the plane is the vertical plane of the azimuth.

    Attributes:
        climb_rad: The angle flown from liftoff to the parking orbit.
        burn_rad: The angle from the end of the coast to the perigee.
        wobbles: Whether a regressing orbit also has J2's wobble within each turn, up to 0.04°.
        late: Whether the injection is put off by one more turn, in which the node regresses.
        lead_s: How much later than this model a mission is known to lift off, into the same plane.
    """

    pad: Pad
    parking_km: float
    climb_rad: float
    burn_rad: float
    extra_revs: int = 0
    ascent: Ascent | None = None
    wobbles: bool = False
    late: bool = False
    lead_s: float = 0.0

    @classmethod
    def from_pad(
        cls,
        pad: Pad,
        vehicle: Vehicle | None,
        parking_km: float | None,
        climb_deg: float,
        burn_deg: float,
        extra_revs: int,
    ) -> "Launcher":
        height_km = parking_km or (vehicle.parking_km if vehicle else DEFAULT_PARKING_KM)
        ascent = vehicle.ascent(pad, height_km) if vehicle else None
        climb_rad = ascent.downrange_rad if ascent else np.radians(climb_deg)
        return cls(pad, height_km, climb_rad, np.radians(burn_deg), extra_revs, ascent)

    @property
    def radius_km(self) -> float:
        return EARTH.radius_km + self.parking_km

    @cached_property
    def motion_rad_s(self) -> float:
        return float(EARTH.mean_motion_rad_s(self.parking_km))

    @property
    def period_s(self) -> float:
        return TAU / self.motion_rad_s

    @cached_property
    def speed_km_s(self) -> float:
        return float(EARTH.circular_speed_km_s(self.parking_km))

    def site(self, utc_s: Array) -> Array:
        return turned_about_z(self.pad.fixed, apparent_sidereal_rad(utc_s - self.lead_s))

    def insertion(self, site: Array, azimuth_rad: Real) -> tuple[Array, Array]:
        """Where the parking orbit is reached, and its normal then."""
        if self.ascent:
            return self.ascent.insertion(site, azimuth_rad)
        normal = planes.normal_of_azimuth(site, azimuth_rad)
        return turned_in_plane(site, normal, self.climb_rad), normal

    def after_coast(
        self, start: Array, normal: Array, coast_rad: Real
    ) -> tuple[Array, Array, Array]:
        """The perigee, the normal there and the seconds since liftoff, after a coast."""
        arc_rad = floats(coast_rad + self.burn_rad)
        perigee = turned_in_plane(start, normal, arc_rad)
        climb_s = self.ascent.duration_s if self.ascent else self.climb_rad / self.motion_rad_s
        spent_s = climb_s + (arc_rad + TAU * self.late) / self.motion_rad_s
        if not (self.ascent or self.late):
            return perigee, normal, spent_s
        ratio = EARTH.radius_km / self.radius_km
        regressing_rad = arc_rad * bool(self.ascent) + TAU * self.late
        drift = node_rate_per_motion(EARTH.j2, ratio, normal[..., 2]) * regressing_rad
        if self.wobbles and self.ascent:
            before, after = (wobble(at, normal, EARTH.j2 * ratio**2) for at in (start, perigee))
            normal = unit(normal + after - before)
            perigee = unit(perigee - scaled(normal, dot(perigee, normal)))
        return turned_about_z(perigee, drift), turned_about_z(normal, drift), spent_s

    def fly(self, target: TargetVector, utc_s: Array, azimuth_rad: Real) -> Flight:
        """The shortest coast, plus the extra turns, that puts the perigee where it must be."""
        start, normal = self.insertion(self.site(utc_s), azimuth_rad)

        def shortfall_rad(coast_rad: Array) -> Array:
            perigee, plane, spent_s = self.after_coast(start, normal, coast_rad)
            return angle_in_plane_rad(perigee, target.direction, plane) - target.anomaly_rad(
                spent_s
            )

        coast_rad = np.full(len(utc_s), TAU * self.extra_revs)
        spare_rad = signed_rad(shortfall_rad(coast_rad))
        coast_rad = coast_rad + positive_rad(spare_rad)
        for _ in range(2):  # a longer coast moves the node, and leaves less time for the transfer
            coast_rad = coast_rad + signed_rad(shortfall_rad(coast_rad))
        perigee, plane, spent_s = self.after_coast(start, normal, coast_rad)
        azimuths = np.broadcast_to(azimuth_rad, utc_s.shape)
        return Flight(utc_s, azimuths, plane, perigee, coast_rad, spare_rad, spent_s)

    def plane(self, target: TargetVector, utc_s: Array, azimuth_rad: Real) -> Array:
        """The normal at injection, without working out the coast where it does not matter."""
        if self.ascent:
            return self.fly(target, utc_s, azimuth_rad).normal
        return planes.normal_of_azimuth(self.site(utc_s), azimuth_rad)

    def reach_rad(self, azimuth_deg: Array) -> Array:
        """The highest declination that the plane of each azimuth contains."""
        normal = self.insertion(self.pad.fixed, np.radians(azimuth_deg))[1]
        return np.arctan2(off_axis(normal), np.abs(normal[..., 2]))

    def sector_reach_deg(self, sectors: Sectors) -> float:
        """The highest declination that any azimuth of some sectors can launch toward."""
        poleward = [azimuth for azimuth in (0.0, 180.0) if sectors.contains(azimuth)]
        return float(np.degrees(self.reach_rad(floats([*sectors.ends, *poleward])).max()))
