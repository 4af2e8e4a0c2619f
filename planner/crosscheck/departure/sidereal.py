"""``planner compare sidereal``: the IAU's models beside the short series that ``launch1`` uses."""

from typing import NamedTuple

import numpy as np

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.messages import caption
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import Array, floats
from planner.requests.options import SpanRequest
from planner.results import Result
from planner.sky import earth
from planner.sky.timescales import DAY_S, J2000_S, minute_text, ut1_minus_utc_s

_MOST_TIMES = 400
_CENTURY_DAYS = 36525

# Four terms of nutation are good to half an arcsecond, and the IAU's precession has been
# corrected by 0.3 arcseconds a century since the series was made.
_MEAN_TOLERANCE_DEG = 0.01 / 3600
_APPARENT_TOLERANCE_DEG = 1 / 3600

# The amplitudes of the terms in Ω, 2L, 2L′ and 2Ω.
_NUTATION_IN_LONGITUDE_ARCSEC = floats([-17.20, -1.32, -0.23, 0.21])
_NUTATION_IN_OBLIQUITY_ARCSEC = floats([9.20, 0.57, 0.10, -0.09])


class SeriesSiderealTime(NamedTuple):
    """At Greenwich, in 0..360."""

    mean_deg: Array
    apparent_deg: Array


def series_sidereal_deg(ut1_s: Array) -> SeriesSiderealTime:
    """Sidereal time by the series of Meeus (1998), for times of shape (n,).

        apparent = mean + Δψ cos(ε₀ + Δε)

    The nutations Δψ and Δε have four terms, in the mean longitudes of the Moon's node Ω, the Sun L
    and the Moon L′. The series have their own obliquity ε₀, so as to share nothing with ``sky``.
    """
    days = (ut1_s - J2000_S) / DAY_S
    t = days / _CENTURY_DAYS
    mean_deg = 280.46061837 + 360.98564736629 * days + 0.000387933 * t**2 - t**3 / 38710000

    node_rad = np.radians(125.04452 - 1934.136261 * t)
    sun_rad = np.radians(280.4665 + 36000.7698 * t)
    moon_rad = np.radians(218.3165 + 481267.8813 * t)
    arguments_rad = np.array([node_rad, 2 * sun_rad, 2 * moon_rad, 2 * node_rad])
    delta_psi_arcsec = _NUTATION_IN_LONGITUDE_ARCSEC @ np.sin(arguments_rad)
    delta_epsilon_arcsec = _NUTATION_IN_OBLIQUITY_ARCSEC @ np.cos(arguments_rad)

    mean_obliquity_arcsec = 84381.448 - 46.8150 * t - 0.00059 * t**2 + 0.001813 * t**3
    obliquity_rad = np.radians((mean_obliquity_arcsec + delta_epsilon_arcsec) / 3600)
    equation_of_equinoxes_deg = delta_psi_arcsec / 3600 * np.cos(obliquity_rad)
    return SeriesSiderealTime(mean_deg % 360, (mean_deg + equation_of_equinoxes_deg) % 360)


def compare_sidereal(request: SpanRequest, context: Context) -> Result:
    """Once a day through the span, or at 400 even steps through a longer one."""
    request = request.starting(context)
    start_s, stop_s = request.span_s
    utc_s = np.arange(start_s, stop_s, max(DAY_S, (stop_s - start_s) / _MOST_TIMES))
    series = series_sidereal_deg(utc_s + ut1_minus_utc_s(utc_s))
    mean_deg = compass_deg(earth.mean_sidereal_rad(utc_s))
    apparent_deg = compass_deg(earth.apparent_sidereal_rad(utc_s))

    comparison = Comparison()
    for row, time_s in enumerate(utc_s):
        when = minute_text(time_s)
        comparison.value(
            f"mean {when}", series.mean_deg[row], mean_deg[row], "deg", _MEAN_TOLERANCE_DEG
        )
        comparison.value(
            f"apparent {when}",
            series.apparent_deg[row],
            apparent_deg[row],
            "deg",
            _APPARENT_TOLERANCE_DEG,
        )
    return comparison.result(
        "Greenwich sidereal time: the launch1 series (analytic) beside the IAU's (numerical)",
        request.echo(),
        [caption("how_to_read", "Both are given UT1. 0.0001° is 0.024 s of launch time.")],
    )
