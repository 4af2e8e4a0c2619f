"""``planner compare sidereal``: the IAU's models beside the short series that ``launch1`` uses."""

import numpy as np

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import Array, floats
from planner.requests.options import SpanRequest
from planner.results import Result
from planner.sky import earth
from planner.sky.timescales import DAY_S, J2000_S, minute_text, ut1_minus_utc_s

_MOST_TIMES = 400
# Four terms of nutation are good to half an arcsecond, and the IAU's precession has been
# corrected by 0.3 arcseconds a century since the series was made.
_TOLERANCE_DEG = {"mean": 0.01 / 3600, "apparent": 1 / 3600}


def series_sidereal_deg(ut1_s: Array) -> tuple[Array, Array]:
    """Greenwich mean and apparent sidereal time by Meeus's series with four terms of nutation."""
    days = (ut1_s - J2000_S) / DAY_S
    t = days / 36525
    mean = 280.46061837 + 360.98564736629 * days + 0.000387933 * t**2 - t**3 / 38710000
    sun, moon, node = np.radians(
        [280.4665 + 36000.7698 * t, 218.3165 + 481267.8813 * t, 125.04452 - 1934.136261 * t]
    )
    angles = np.array([node, 2 * sun, 2 * moon, 2 * node])
    in_longitude = floats([-17.20, -1.32, -0.23, 0.21]) @ np.sin(angles)
    in_obliquity = floats([9.20, 0.57, 0.10, -0.09]) @ np.cos(angles)
    obliquity = 84381.448 - 46.8150 * t - 0.00059 * t**2 + 0.001813 * t**3 + in_obliquity
    return mean % 360, (mean + in_longitude / 3600 * np.cos(np.radians(obliquity / 3600))) % 360


def compare_sidereal(request: SpanRequest, context: Context) -> Result:
    """Once a day through the span, or at 400 even steps through a longer one."""
    request = request.starting(context)
    start_s, stop_s = request.span_s
    utc_s = np.arange(start_s, stop_s, max(DAY_S, (stop_s - start_s) / _MOST_TIMES))
    series = series_sidereal_deg(utc_s + ut1_minus_utc_s(utc_s))
    ours = earth.mean_sidereal_rad(utc_s), earth.apparent_sidereal_rad(utc_s)
    comparison = Comparison()
    for row, time_s in enumerate(utc_s):
        for kind, (name, tolerance) in enumerate(_TOLERANCE_DEG.items()):
            values = series[kind][row], float(compass_deg(ours[kind][row]))
            comparison.value(f"{name} {minute_text(time_s)}", *values, "deg", tolerance)
    return comparison.result(
        "Greenwich sidereal time: the launch1 series (analytic) beside the IAU's (numerical)",
        request.echo(),
        notes=["Both are given UT1. 0.0001° is 0.024 s of launch time."],
    )
