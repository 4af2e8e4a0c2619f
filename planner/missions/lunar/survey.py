"""``planner lunar survey``: the envelopes of each lunar month."""

import math
from dataclasses import dataclass

import numpy as np

from planner.context import Context
from planner.launch.limits import Verdict
from planner.launch.windows import Windows
from planner.missions.lunar.calendar import SAMPLES, Listed
from planner.missions.lunar.mission import LunarMission
from planner.missions.lunar.request import SurveyRequest
from planner.numerics.arrays import Array, Mask, Real, floats
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S

MONTH_S = 27.321582 * DAY_S
"""The tropical month, in which the Moon's declination goes through its cycle."""

_MONTHS_AT_ONCE = 14
# Past a direct ascent the coast jumps to a whole turn. The envelope shows that as negative.
_NEARLY_A_TURN_DEG = 320
_SPARE = {"windows": 2, "longest_window_hours": 1, "away_coast_high_deg": 1}
_FIELDS = (
    ("windows", "Windows", 0),
    ("direct_ascents", "Direct", 0),
    ("equatorial_windows", None, 0),
    ("min_inclination_low_deg", "Min i", 1),
    ("min_inclination_high_deg", "to", 1),
    ("coast_low_deg", None, 0),
    ("coast_high_deg", None, 0),
    ("shortest_window_hours", "Length", 1),
    ("longest_window_hours", "to", 1),
    ("median_window_hours", None, 1),
    ("toward_coast_low_deg", "Short", 0),
    ("toward_coast_high_deg", "to", 0),
    ("away_coast_low_deg", "Long", 0),
    ("away_coast_high_deg", "to", 0),
)


@dataclass(frozen=True)
class Samples:
    """Values through each of n windows, of shape (n, samples)."""

    windows: Windows
    utc_s: Array
    azimuth_deg: Array
    coast_deg: Array
    min_inclination_deg: Array
    direct: Mask


def sample_windows(mission: LunarMission, windows: Windows, count: int = SAMPLES) -> Samples:
    flight = mission.solver.flights_through(windows, count)
    tilt_deg = np.degrees(mission.arrivals(flight).min_inclination_rad)
    utc_s, azimuth_deg, coast_deg, tilt_deg = (
        values.reshape(-1, count)
        for values in (flight.utc_s, flight.azimuth_deg, np.degrees(flight.coast_rad), tilt_deg)
    )
    direct = np.asarray(mission.direct_ascents(flight, count).any(axis=1))
    return Samples(windows, utc_s, azimuth_deg, coast_deg, tilt_deg, direct)


def unbroken_azimuths_deg(mission: LunarMission, azimuth_deg: Real) -> Array:
    """Azimuths that run on through north without a jump, as a curve of them should."""
    last = mission.solver.sectors.parts[-1]
    lowest_deg = (last.first - 360) * (last.first > last.last) - 1e-6
    return floats((azimuth_deg - lowest_deg) % 360 + lowest_deg)


def lunar_survey(request: SurveyRequest, context: Context) -> Listed:
    """Its windows are those of the last 14 months or fewer: all of a short survey's."""
    mission = LunarMission.from_request(request, context)
    start_s, stop_s = request.span_s
    count = math.ceil((stop_s - start_s) / MONTH_S)
    edges_s = np.minimum(start_s + MONTH_S * np.arange(count + 1), stop_s)
    rows, warnings, forbidden, dog_legs = [], [], np.zeros(count, bool), np.zeros(count, bool)
    for first in range(0, count, _MONTHS_AT_ONCE):
        context.progress(first, count)
        bounds_s = edges_s[first : first + _MONTHS_AT_ONCE + 1]
        windows, remarks = mission.windows(bounds_s[0], bounds_s[-1])
        samples = sample_windows(mission, windows)
        month = bounds_s.searchsorted(np.round(windows.open_s, 3), side="right") - 1
        rows += [
            _envelope(samples, month == index, request.extra_revs)
            for index in range(len(bounds_s) - 1)
        ]
        verdict = mission.limits.judge_windows(mission.solver, windows)
        forbidden[first + month[~verdict.allowed]] = dog_legs[first + month[verdict.dog_leg]] = True
        warnings += remarks
    context.progress(count, count)
    table = np.array(rows).T
    columns = [
        Column(
            name, values.astype(int) if index < 3 else values, label, decimals, _SPARE.get(name, 0)
        )
        for index, ((name, label, decimals), values) in enumerate(zip(_FIELDS, table, strict=True))
    ]
    result = Result(
        f"Lunar months from {mission.parking_orbit.pad.site.name}, "
        f"azimuth {mission.solver.sectors}, {request.hours:g} h flight",
        [
            Column("start", instants(edges_s[:-1]), "Month from"),
            Column("end", instants(edges_s[1:])),
            *columns,
            *Verdict(mission.limits.site, ~forbidden, dog_legs & ~forbidden).columns(),
        ],
        mission.inputs(),
        warnings + mission.azimuth_warnings(),
        ["A month is 27.32 days; the last may be shorter."],
    )
    return Listed(mission, windows, result)


def _envelope(samples: Samples, chosen: Mask, extra_revs: int) -> list[float]:
    def ends(values: Array) -> list[float]:
        values = values[np.isfinite(values)]
        return [values.min(), values.max()] if values.size else [np.nan, np.nan]

    windows, tilt = samples.windows[chosen], samples.min_inclination_deg[chosen]
    hours, coast = (windows.close_s - windows.open_s) / 3600, samples.coast_deg[chosen].copy()
    away = coast[windows.long_way]
    coast[samples.direct[chosen], 1:3] = 0, 360  # a direct ascent lies between two samples
    return [
        len(windows),
        int(samples.direct[chosen].sum()),
        int(np.sum((tilt.min(axis=1) < 1) & (tilt.max(axis=1) > -1))),
        *ends(tilt),
        *ends(coast),
        *ends(hours),
        float(np.nanmedian(hours)) if np.isfinite(hours).any() else np.nan,
        *ends(coast[~windows.long_way]),
        *ends(away - 360 * (away > _NEARLY_A_TURN_DEG + 360 * extra_revs)),
    ]
