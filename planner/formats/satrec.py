"""Element sets to and from the sgp4 library's records, and from a single state."""

import math
from typing import Any

import numpy as np
from sgp4.api import WGS72, Satrec

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import mean_from_true_anomaly_rad
from planner.formats.records import ElementSet
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import norm
from planner.sky.bodies import EARTH
from planner.sky.frames import to_equator_frame
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD

_SGP4_EPOCH_DAYS = 7306  # from 1949-12-31, where SGP4 counts from, to 1970-01-01
_RAD_MIN = math.tau / 1440  # one revolution a day
_MOST_FIT_STEPS = 40
_FIT_KM = 0.5
_FARTHEST_APOGEE_KM = 200_000

ONE_STATE = "it has one state, which is carried by J2 and SGP4's other terms, but without drag."


def satrec(elements: ElementSet) -> Any:
    """The sgp4 library's record for a set. It cannot hold every catalogue number, so has none."""
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        0,
        elements.epoch_s / DAY_S + _SGP4_EPOCH_DAYS,
        elements.bstar,
        elements.mean_motion_dot * _RAD_MIN / 1440,
        elements.mean_motion_ddot * _RAD_MIN / 1440**2,
        elements.eccentricity,
        math.radians(elements.perigee_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.anomaly_deg),
        elements.mean_motion_rev_day * _RAD_MIN,
        math.radians(elements.node_deg),
    )
    return record


def from_satrec(record: Any, name: str = "") -> ElementSet:
    """The set behind one of the sgp4 library's records."""
    return ElementSet(
        name,
        record.satnum or None,
        "",
        (record.jdsatepoch - UNIX_EPOCH_JD) * DAY_S + record.jdsatepochF * DAY_S,
        record.no_kozai / _RAD_MIN,
        record.ecco,
        math.degrees(record.inclo),
        math.degrees(record.nodeo),
        math.degrees(record.argpo),
        math.degrees(record.mo),
        record.bstar,
        record.ndot * 1440 / _RAD_MIN,
        record.nddot * 1440**2 / _RAD_MIN,
    ).checked()


def fitted_elements(
    name: str, designator: str, frame: str, utc_s: float, state: Array
) -> ElementSet:
    """The set, without drag, whose SGP4 orbit passes through a geocentric state in km and km/s.

    A trial state is moved by as much as SGP4 misses with its osculating elements, until it hits.
    """
    if np.abs(state).max() > 1e6:
        raise ValueError("that is no state of an Earth orbit. Check that it is in km and km/s")
    wanted = floats(to_equator_frame(EARTH, frame, floats(utc_s), state[:3], state[3:]))
    trial, best = wanted, (np.inf, _osculating(name, designator, utc_s, wanted))
    for _ in range(_MOST_FIT_STEPS):
        elements = _osculating(name, designator, utc_s, trial)
        miss = wanted - floats(satrec(elements).sgp4_tsince(0.0)[1:])
        if not np.isfinite(miss).all():
            break
        best = min(best, (float(norm(miss) @ [1, 1000]), elements), key=lambda pair: pair[0])
        trial = trial + miss
    if best[0] > _FIT_KM:
        raise ValueError("SGP4 has no orbit through that state. Give an ephemeris instead")
    return best[1]


def _osculating(name: str, designator: str, utc_s: float, state: Array) -> ElementSet:
    with np.errstate(all="ignore"):
        orbit = Conic.from_state(EARTH.mu_km3_s2, state[0], state[1])
    if not (orbit.periapsis_km > EARTH.radius_km and orbit.apoapsis_km < _FARTHEST_APOGEE_KM):
        raise ValueError(
            "that is no state of an orbit that stays clear of the Earth and the Moon. Check it, "
            "its frame and its units"
        )
    motion_rad_s = math.sqrt((-orbit.c3_km2_s2) ** 3) / EARTH.mu_km3_s2
    angles = (
        planes.inclination_rad(orbit.normal),
        planes.node_rad(orbit.normal) % math.tau,
        orbit.periapsis_argument_rad,
        mean_from_true_anomaly_rad(orbit.true_anomaly_rad(state[0]), orbit.eccentricity),
    )
    inclination, node, perigee, anomaly = map(math.degrees, angles)
    shape = motion_rad_s * DAY_S / math.tau, float(orbit.eccentricity)
    return ElementSet(
        name[:200], None, designator[:40], utc_s, *shape, inclination, node, perigee, anomaly, 0.0
    )
