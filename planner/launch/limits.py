"""A site's azimuth limits: the one rule by which every job judges a launch and picks a default.

The verdict is on the orbit's plane, by its inertial azimuth at the pad, and so does not depend on
the vehicle. A typed azimuth is obeyed and flagged; a default keeps to the limits.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planner.astro import planes
from planner.launch.parking_orbit import Flight, ParkingOrbitModel
from planner.launch.sites import Site
from planner.launch.windows import Windows, WindowSolver
from planner.messages import Message, warning
from planner.numerics.arrays import Array, Index, Mask, Real, floats
from planner.numerics.sectors import Sector, Sectors
from planner.results import Column

MOST_MISS_DEG = 1.0
"""A plane that stays farther from the pad is no opportunity: the turn costs over 130 m/s."""

_ALL_ROUND = Sectors((Sector(0, 360),))
_union = lru_cache(maxsize=128)(Sectors.__or__)


@dataclass(frozen=True)
class Verdict:
    """For each row: whether the site allows it, and whether only by a dog-leg."""

    site: Site
    allowed: Mask
    dog_leg: Mask

    def __getitem__(self, rows: Index | Mask) -> "Verdict":
        return Verdict(self.site, self.allowed[rows], self.dog_leg[rows])

    def columns(self) -> list[Column]:
        """A table never drops the first, unless the site has no limits and all is allowed."""
        label = "Allowed" if self.site.azimuth or not self.allowed.all() else None
        words = np.where(self.dog_leg, "dog-leg", np.where(self.allowed, "yes", "no"))
        return [
            Column("azimuth_allowed", self.allowed, label, words=words),
            Column("dog_leg", self.dog_leg),
        ]


@dataclass(frozen=True)
class Limits:
    """The azimuths that a site allows: ``direct`` ones, and ``allowed`` with the dog-legs too."""

    site: Site
    direct: Sectors
    allowed: Sectors

    @classmethod
    def on_planes(cls, site: Site) -> "Limits":
        direct = site.azimuth or _ALL_ROUND
        return cls(site, direct, _union(direct, site.dog_leg) if site.dog_leg else direct)

    @classmethod
    def on_flights(cls, parking_orbit: ParkingOrbitModel) -> "Limits":
        """The same limits as azimuths to steer, which a vehicle's ascent moves by a few degrees."""
        limits = cls.on_planes(parking_orbit.pad.site)
        if not parking_orbit.ascent:
            return limits
        direct = Sectors(tuple(_to_steer(parking_orbit, sector) for sector in limits.direct))
        allowed = Sectors(tuple(_to_steer(parking_orbit, sector) for sector in limits.allowed))
        return cls(limits.site, direct, allowed)

    @property
    def for_defaults(self) -> Sectors:
        """Where the plane and the azimuth steered are both within the limits, with no dog-leg."""
        return (self.direct & (self.site.azimuth or _ALL_ROUND)) or self.direct

    def judge(self, azimuth_deg: Array, miss_deg: Real = 0.0) -> Verdict:
        """``miss_deg`` is how far the plane stays from the pad."""
        allowed = self.allowed.contains(azimuth_deg) & (miss_deg <= MOST_MISS_DEG)
        return Verdict(self.site, allowed, allowed & ~self.direct.contains(azimuth_deg))

    def judge_windows(self, solver: WindowSolver, windows: Windows) -> Verdict:
        """A window is allowed if every moment of it is."""
        allowed = ~solver.passing_through(solver.sectors - self.allowed, windows)
        dog_leg = allowed & solver.passing_through(solver.sectors - self.direct, windows)
        return Verdict(self.site, allowed, dog_leg)

    def judge_within(self, windows: Verdict, flight: Flight) -> Verdict:
        """Flights, each with its window's verdict, which settles those a hair from an edge."""
        own = self.judge(np.degrees(flight.azimuth_rad))
        direct = windows.allowed & ~windows.dog_leg
        return Verdict(self.site, own.allowed | windows.allowed, own.dog_leg & ~direct)

    def fitted(self, usual: Sectors) -> tuple[Sectors, list[Message]]:
        """A job's usual sectors cut to the limits, or the limits if it lies outside them."""
        if not usual - self.for_defaults:
            return usual, []
        overlap = Sectors(tuple(part for part in usual & self.for_defaults if part.width))
        sectors = overlap or self.for_defaults
        relation = "go beyond" if overlap else "lie outside"
        cause = (
            f"The usual azimuths {usual} {relation} {limits_text(self.site)}, so {sectors} are "
            "used."
        )
        return sectors, [warning("default_azimuth_moved", cause, "--azimuth sets others.")]

    def warnings(self, typed: Sectors) -> list[Message]:
        """What is to be said of azimuths that the user chose."""
        warnings = []
        forbidden = typed - self.allowed
        if forbidden:
            these = f"azimuths {forbidden} are" if forbidden.width else f"azimuth {forbidden} is"
            warnings.append(not_allowed_warning(self.site, these))
        if (typed & self.allowed) - self.direct:
            warnings.append(dog_leg_warning(self.site))
        return warnings


def limits_text(site: Site) -> str:
    dog_leg = f"; {site.dog_leg} with a dog-leg" if site.dog_leg else ""
    return f"the limits of {site.name} ({site.azimuth}{dog_leg})"


def not_allowed_warning(site: Site, subject: str) -> Message:
    """``subject`` ends in its verb, as in "azimuth 130 is"."""
    return warning("azimuth_not_allowed", f"Not allowed: {subject} outside {limits_text(site)}.")


def dog_leg_warning(site: Site) -> Message:
    return warning(
        "dog_leg",
        f"From {site.name}, azimuths {site.dog_leg} need a dog-leg, which the ascent model lacks. "
        "A lead does not hold there, and the liftoff may be minutes from the time given.",
    )


def _to_steer(parking_orbit: ParkingOrbitModel, sector: Sector) -> Sector:
    """The azimuths whose ascents end in a sector's planes, rounded inward to 0.01°."""
    if sector.width == 360 or not parking_orbit.ascent:
        return sector
    site = parking_orbit.pad.fixed
    normals = planes.normal_of_azimuth(site, np.radians(floats([sector.first, sector.last])))
    first, last = np.degrees(parking_orbit.ascent.flight_azimuth_rad(site, normals)).tolist()
    if sector.width < 0.1:
        return Sector(round(first, 6), round(last, 6))
    return Sector(math.ceil(first * 100 - 1e-4) / 100, math.floor(last * 100 + 1e-4) / 100)
