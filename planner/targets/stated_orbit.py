"""Whether a small body's path, integrated from one state of a file, passes through its others.

A wrong digit, unit or frame shows up so, as does a spacecraft's manoeuvre.
"""

import math
from contextlib import suppress

from planner.errors import DataUnavailableError
from planner.formats.osculating import Osculating, StatedOrbit
from planner.messages import Message, warning
from planner.numerics.arrays import floats
from planner.numerics.vectors import norm
from planner.sky.ephemeris import Ephemeris
from planner.sky.timescales import date_text, utc_from_scale
from planner.targets.heliocentric import SmallBodyOrbit

# Assumed. The drift is far more than the forces that are left out bring, a comet's delay included.
_AGREEMENT_KM = 5000.0
_DRIFT_KM_S = 0.002


def disagreement_warnings(
    start: Osculating, stated: StatedOrbit, ephemeris: Ephemeris, source: str
) -> list[Message]:
    """Of the state next to ``start`` in time, and of the file's checks."""

    def seconds_away(state: Osculating) -> float:
        return abs(state.epoch_tt_s - start.epoch_tt_s)

    others = sorted((state for state in stated.states if state != start), key=seconds_away)
    # An orbit of its own, so that the answer's is the same with these checks as without.
    orbit = SmallBodyOrbit(start, ephemeris)
    for check in [*others[:1], *stated.checks]:
        utc_s = float(utc_from_scale(check.epoch_tt_s, "TT"))
        miss_km = _miss_km(orbit, check, utc_s, ephemeris)
        if miss_km > _AGREEMENT_KM + _DRIFT_KM_S * seconds_away(check):
            cause = (
                f"The orbits in {source} disagree: that of {date_text(orbit.epoch_s)}, which was "
                f"used, passes {float(f'{miss_km:.2g}'):,.0f} km from that of {date_text(utc_s)}."
            )
            remedy = "Check its numbers, units and frame. A manoeuvre would also do this."
            return [warning("doubtful_data", cause, remedy)]
    return []


def _miss_km(orbit: SmallBodyOrbit, check: Osculating, utc_s: float, ephemeris: Ephemeris) -> float:
    """NaN if the path cannot be followed that far, as beyond the ephemeris."""
    with suppress(DataUnavailableError):
        centre_km, _ = ephemeris.state(check.centre, "sun", utc_s)
        (position_km,), _ = orbit.state(floats([utc_s]))
        return float(norm(position_km - centre_km - floats(check.state[:3])))
    return math.nan
