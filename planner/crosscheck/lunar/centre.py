"""``planner compare lunar``: window edges, the mean Moon and the conic, each checked."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

import numpy as np
from skyfield.api import load_file

from planner.context import Context
from planner.crosscheck.comparison import Comparison, require_short_span
from planner.crosscheck.frames import skyfield_time
from planner.crosscheck.lunar.aimed import compare_aimed
from planner.crosscheck.windows import Bearing, compare_windows
from planner.errors import InputError
from planner.launch.windows import Windows
from planner.missions.lunar.mission import LunarMission
from planner.missions.lunar.request import CalendarRequest, LunarRequest, TrajectoryRequest
from planner.missions.lunar.trajectory import lunar_trajectory
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import norm
from planner.results import Result
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import iso_text

_EDGE_TOLERANCE_S = 0.1
# The real Moon is up to 8° from the mean one, and the conic ignores the Moon's pull. These
# bounds say that a model is as good as it should be, not that it is exact.
_MEAN_MOON_RAD = math.radians(10)
_EXCESS_SHARE = 0.15
_INCLINATION_DEG = 3.0
_MEAN_MODEL_WINDOWS = 6
_PAIRED_WITHIN_S = 4 * 3600.0


def compare_lunar(request: CalendarRequest, context: Context) -> Result:
    """Filters are left out, as they only remove rows."""
    require_short_span(request.days)
    if request.aimed:
        return compare_aimed(request, context)
    mission, comparison = LunarMission.from_request(request, context), Comparison()
    unchecked = [name for name in ("landing_site", "max_eclipse_minutes") if getattr(request, name)]
    flyable, warnings = mission.windows(*request.span_s)
    warnings += [
        f"--{name.replace('_', '-')} was not used: it is checked with a perilune."
        for name in unchecked
    ]
    compare_edges(comparison, mission)
    if len(flyable):
        _compare_models(comparison, request, context, flyable.last_s[:_MEAN_MODEL_WINDOWS].max())
        warnings += _compare_conic(comparison, request, context, flyable)
    return comparison.result(
        f"Lunar windows from {mission.parking_orbit.pad.site.name}, checked",
        mission.inputs(),
        warnings + mission.azimuth_warnings(),
        [
            "open, close: the planner's edge beside scipy's root of azimuth = limit.",
            "mean Moon: an opening by the circular Moon beside the same by the ephemeris.",
            "V∞, min inclination: the conic beside a transfer integrated to a 100 km perilune.",
        ],
    )


def compare_edges(comparison: Comparison, mission: LunarMission) -> None:
    span_s = mission.within_reach_s(*mission.request.span_s)
    with _moon_by_skyfield(mission) as moon:
        bearing, ours = Bearing(mission.solver, moon), mission.solver.find_windows(*span_s)
        compare_windows(comparison, bearing, ours, span_s, _EDGE_TOLERANCE_S)


@contextmanager
def _moon_by_skyfield(mission: LunarMission) -> Iterator[Callable[[Array], Array]]:
    if mission.request.model == "mean":
        yield lambda utc_s: mission.moon.position_km(mission.arrival_s(utc_s))
        return
    path = load_ephemeris(mission.request.ephemeris).path_at(mission.request.span_s[1] + 50 * 86400)
    with closing(load_file(str(path))) as kernel:
        moon = kernel["moon"] - kernel["earth"]
        yield lambda utc_s: floats(moon.at(skyfield_time(mission.arrival_s(utc_s))).position.km.T)


def _compare_models(
    comparison: Comparison, request: CalendarRequest, context: Context, until_s: float
) -> None:
    mean, real = (
        LunarMission.from_request(request.model_copy(update={"model": model}), context).solver
        for model in ("mean", "ephemeris")
    )
    ours, theirs = (solver.find_windows(request.span_s[0], until_s) for solver in (mean, real))
    for index in range(min(len(theirs), _MEAN_MODEL_WINDOWS)):
        time_s, azimuth = theirs.open_s[index], theirs.open_azimuth_rad[index]
        alike = (ours.long_way == theirs.long_way[index]) & np.isclose(
            ours.open_azimuth_rad, azimuth
        )
        for mean_s in ours.open_s[alike & (np.abs(ours.open_s - time_s) < _PAIRED_WITHIN_S)][:1]:
            # The most that the Moon's offset can do, at the rate at which the plane sweeps it.
            sweep = np.diff(real.targeting.out_of_plane(floats([time_s, mean_s + 1e-3]), azimuth))[
                0
            ] / (mean_s + 1e-3 - time_s)
            limit_s = round(_MEAN_MOON_RAD / max(abs(sweep), 1e-9))
            comparison.time(f"mean Moon {iso_text(time_s)[5:10]}", mean_s, time_s, limit_s)


def _compare_conic(
    comparison: Comparison, request: CalendarRequest, context: Context, windows: Windows
) -> list[str]:
    options = {name: getattr(request, name) for name in LunarRequest.model_fields} | {
        "model": "ephemeris"
    }
    failure = ""
    for middle_s in (windows.open_s[:2] + windows.last_s[:2]) / 2:
        one = TrajectoryRequest.parse(options | {"liftoff": iso_text(middle_s)}).starting(context)
        try:
            trajectory = lunar_trajectory(one, context)
        except InputError as error:
            failure = f"The conic was not checked, because {error}"
            continue
        conic, flown = trajectory.conic, trajectory.flown[0]
        excess = float(norm(conic.excess_km_s)[0])
        comparison.value("V∞", excess, flown.excess_km_s, "km/s", _EXCESS_SHARE * flown.excess_km_s)
        tilts = np.degrees([conic.min_inclination_rad[0], flown.min_inclination_rad])
        comparison.value("min inclination", tilts[0], tilts[1], "deg", _INCLINATION_DEG)
        return []
    return [failure]
