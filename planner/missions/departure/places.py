"""The two ends of a transfer: planets, and small bodies by name or from a file."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from planner.context import Context
from planner.errors import InputError
from planner.formats.horizons import AU_KM
from planner.formats.small_bodies import Osculating, read_small_body
from planner.formats.text import decode_pasted, read_text
from planner.missions.departure.cruise import States
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import dot, norm
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.ephemeris import PLANETS, Ephemeris
from planner.sky.timescales import date_text
from planner.targets.heliocentric import Orbit
from planner.targets.lookup import names_a_file
from planner.targets.sbdb import find_small_body

_AXES_AU = {
    "Mercury": 0.3871, "Venus": 0.7233, "Earth": 1.0, "Mars": 1.5237, "Jupiter": 5.203,
    "Saturn": 9.537, "Uranus": 19.19, "Neptune": 30.07, "Pluto": 39.48,
}  # fmt: skip
_orbit = lru_cache(maxsize=8)(Orbit)  # so that a plot does not integrate it again


@dataclass(frozen=True)
class Place:
    """``state`` gives heliocentric states in the ICRF. Only a small body has an ``orbit``."""

    name: str
    state: Callable[[Array], tuple[Array, Array]]
    orbit: Orbit | None = None
    remarks: tuple[str, ...] = ()

    def states(self, utc_s: Array) -> States:
        return States.at(utc_s, self.state(utc_s))

    def size_km(self, utc_s: float) -> float:
        """The semi-major axis; for a long or open orbit, twice its distance then."""
        if not self.orbit:
            return _AXES_AU[self.name] * AU_KM
        (position,), (velocity,) = self.state(floats([utc_s]))
        inverse = 2 / norm(position) - dot(velocity, velocity) / SUN_MU_KM3_S2
        return float(1 / max(inverse, 0.5 / norm(position)))

    def warnings(self, *utc_s: float) -> list[str]:
        """About its place at some times."""
        if not (self.orbit and utc_s):
            return list(self.remarks)
        first_s, last_s = min(self.orbit.epoch_s, *utc_s), max(self.orbit.epoch_s, *utc_s)
        passes = [close for close in self.orbit.passes if first_s < close.utc_s < last_s]
        return list(self.remarks) + [
            f"{self.name} passes {float(f'{close.distance_km:.2g}'):,.0f} km from "
            f"{close.planet.title()} on {date_text(close.utc_s)}, which magnifies the errors of "
            "its orbit. Results beyond that pass are rough: use an orbit from their side of it."
            for close in sorted(passes, key=lambda close: close.distance_km)[:1]
        ]


def period_s(axis_km: float) -> float:
    return math.tau * math.sqrt(axis_km**3 / SUN_MU_KM3_S2)


def find_place(
    name: str | None,
    text: str | None,
    ephemeris: Ephemeris,
    context: Context,
    near_s: float,
    field: str,
) -> Place:
    """By the text of its orbit, or else its name. Of a table, the state nearest a time serves."""
    name, remarks = name or "", list[str]()
    if not text and name in (*PLANETS, "earth"):
        return Place(name.title(), lambda utc_s: ephemeris.state(name, "sun", utc_s))
    found: list[Osculating]
    if text:
        found = read_small_body(decode_pasted(text, "the text"), "the text")
    elif names_a_file(name, look=context.allow_files):
        if not context.allow_files:
            raise InputError("give a name, or send the file's text as elements.", field)
        found = read_small_body(read_text(Path(name)), name)
    else:
        body, remarks = find_small_body(name, context, field, PLANETS)
        found = [body]
    start = min(found, key=lambda state: abs(state.epoch_tt_s - near_s))
    orbit = _orbit(start, ephemeris)
    return Place(start.name or "the body", orbit.state, orbit, tuple(remarks))
