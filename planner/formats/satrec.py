"""Element sets to and from the sgp4 library's records, and from a single state."""

import math
from typing import Any

import numpy as np
from sgp4.api import WGS72, Satrec

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import mean_from_true_anomaly_rad
from planner.errors import InputError
from planner.formats.records import ElementSet
from planner.messages import Message, warning
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import norm
from planner.sky.bodies import EARTH
from planner.sky.frames import to_equator_frame
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD

_SGP4_EPOCH_DAYS = 7306
"""From 1949-12-31, where SGP4 counts from, to 1970-01-01."""
_DAY_MIN = 1440
_REV_DAY_IN_RAD_MIN = math.tau / _DAY_MIN
"""SGP4 works in radians and minutes, and an element set in revolutions and days."""

_FIT_STEPS = 40
_LARGEST_FIT_MISS_KM = 0.5
_VELOCITY_WEIGHT_S = 1000
"""Makes a miss in velocity one in distance. It is about 1/n of a low orbit."""
_LARGEST_COMPONENT = 1e6
"""In km or km/s. A state in metres has a larger one."""
_FARTHEST_APOGEE_KM = 200_000
"""Assumed: about half way to the Moon, beyond which SGP4's lunar terms are not trusted."""


def satrec(elements: ElementSet) -> Any:
    """The sgp4 library's record for a set."""
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",  # the improved mode of operation
        0,  # the catalogue number, since the record cannot hold every one
        elements.epoch_s / DAY_S + _SGP4_EPOCH_DAYS,
        elements.bstar,
        elements.mean_motion_dot * _REV_DAY_IN_RAD_MIN / _DAY_MIN,
        elements.mean_motion_ddot * _REV_DAY_IN_RAD_MIN / _DAY_MIN**2,
        elements.eccentricity,
        math.radians(elements.perigee_deg),
        math.radians(elements.inclination_deg),
        math.radians(elements.mean_anomaly_deg),
        elements.mean_motion_rev_day * _REV_DAY_IN_RAD_MIN,
        math.radians(elements.node_deg),
    )
    return record


def from_satrec(record: Any, name: str = "") -> ElementSet:
    """The set behind one of the sgp4 library's records."""
    return ElementSet(
        name=name,
        number=record.satnum or None,
        designator="",
        epoch_s=(record.jdsatepoch - UNIX_EPOCH_JD) * DAY_S + record.jdsatepochF * DAY_S,
        mean_motion_rev_day=record.no_kozai / _REV_DAY_IN_RAD_MIN,
        eccentricity=record.ecco,
        inclination_deg=math.degrees(record.inclo),
        node_deg=math.degrees(record.nodeo),
        perigee_deg=math.degrees(record.argpo),
        mean_anomaly_deg=math.degrees(record.mo),
        bstar=record.bstar,
        mean_motion_dot=record.ndot * _DAY_MIN / _REV_DAY_IN_RAD_MIN,
        mean_motion_ddot=record.nddot * _DAY_MIN**2 / _REV_DAY_IN_RAD_MIN,
    ).checked()


def one_state_warning(source: str) -> Message:
    return warning(
        "single_state",
        f"{source}: it has one state, which is carried by J2 and SGP4's other terms, but without "
        "drag.",
    )


def fitted_elements(
    frame: str, utc_s: float, position_km: Array, velocity_km_s: Array
) -> ElementSet:
    """The nameless set, without drag, whose SGP4 orbit passes through a geocentric state.

    SGP4's mean elements differ from the osculating ones by terms of order J2. So with K(x) the
    Keplerian elements of a state x, and S the state that SGP4 gives at their epoch, S(K(x)) is
    near x, and this fixed-point iteration, derived here, solves S(K(x)) = x_wanted:

        x₀ = x_wanted,   xₖ₊₁ = xₖ + (x_wanted - S(K(xₖ)))

    The step with the least miss is kept. The vectors have the shape (3,), and a state (2, 3).
    """
    if np.abs([position_km, velocity_km_s]).max() > _LARGEST_COMPONENT:
        raise InputError(
            "that is no state of an Earth orbit.",
            code="bad_value",
            remedy="Check that it is in km and km/s.",
        )
    wanted = floats(to_equator_frame(EARTH, frame, floats(utc_s), position_km, velocity_km_s))
    trial = wanted
    best = None
    least_miss_km = math.inf
    for _ in range(_FIT_STEPS):
        elements = _keplerian_elements(utc_s, position_km=trial[0], velocity_km_s=trial[1])
        _, sgp4_position_km, sgp4_velocity_km_s = satrec(elements).sgp4_tsince(0.0)
        miss = wanted - floats([sgp4_position_km, sgp4_velocity_km_s])
        if not np.isfinite(miss).all():
            break
        miss_km = float(norm(miss[0]) + _VELOCITY_WEIGHT_S * norm(miss[1]))
        if miss_km < least_miss_km:
            best = elements
            least_miss_km = miss_km
        trial = trial + miss
    if best is None or least_miss_km > _LARGEST_FIT_MISS_KM:
        raise InputError(
            "SGP4 has no orbit through that state.",
            code="unsupported_file",
            remedy="Give an ephemeris instead.",
        )
    return best


def _keplerian_elements(utc_s: float, position_km: Array, velocity_km_s: Array) -> ElementSet:
    """The osculating elements of a state in TEME (Bate, Mueller and White 1971).

    n = √(μ/a³) = √(-C3³) / μ,   since a = -μ/C3
    """
    with np.errstate(all="ignore"):
        orbit = Conic.from_state(EARTH.mu_km3_s2, position_km, velocity_km_s)
    if not (orbit.periapsis_km > EARTH.radius_km and orbit.apoapsis_km < _FARTHEST_APOGEE_KM):
        raise InputError(
            "that is no state of an orbit that stays clear of the Earth and the Moon.",
            code="bad_value",
            remedy="Check it, its frame and its units.",
        )
    mean_motion_rad_s = math.sqrt((-orbit.c3_km2_s2) ** 3) / EARTH.mu_km3_s2
    true_anomaly_rad = orbit.true_anomaly_rad(position_km)
    return ElementSet(
        name="",
        number=None,
        designator="",
        epoch_s=utc_s,
        mean_motion_rev_day=mean_motion_rad_s * DAY_S / math.tau,
        eccentricity=float(orbit.eccentricity),
        inclination_deg=math.degrees(planes.inclination_rad(orbit.normal)),
        node_deg=math.degrees(planes.node_rad(orbit.normal) % math.tau),
        perigee_deg=math.degrees(orbit.periapsis_argument_rad),
        mean_anomaly_deg=math.degrees(
            mean_from_true_anomaly_rad(true_anomaly_rad, orbit.eccentricity)
        ),
        bstar=0.0,
    )
