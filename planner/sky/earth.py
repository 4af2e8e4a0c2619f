"""The Earth's orientation: sidereal time, and the frames that turn with it.

Sidereal time is astropy's. ``Time.sidereal_time`` is called on coarse grids and interpolated, which
keeps to a few microseconds and is a hundred times quicker than a call at every time.

TEME, the frame of SGP4, turns into the Earth-fixed frame by mean sidereal time; the true equator
and equinox of date turn by apparent sidereal time. Polar motion (about 10 m) is left out. Times
have any shape (...), and matrices the shape (..., 3, 3).
"""

from functools import cache

import numpy as np
from erfa import ufunc as erfa

from planner.numerics.angles import TAU, positive_rad, signed_rad
from planner.numerics.arrays import Array, Real, floats
from planner.numerics.daily import interpolated_daily
from planner.sky.timescales import DAY_S, YEAR_S, julian_date, tt_s, ut1_minus_utc_s

SIDEREAL_RATE_RAD_S = TAU * 1.00273790935 / DAY_S


def mean_sidereal_rad(utc_s: Real) -> Array:
    """Greenwich mean sidereal time (IAU 1982), growing without wrapping round.

        GMST = ω UT1 + remainder(UT1)

    The remainder is astropy's value less the steady rate ω, and is linear between yearly values.
    """
    ut1_s = utc_s + ut1_minus_utc_s(utc_s)
    grid_s, remainder_rad = _yearly_remainder()
    return floats(SIDEREAL_RATE_RAD_S * ut1_s + np.interp(ut1_s, grid_s, remainder_rad))


def apparent_sidereal_rad(utc_s: Real) -> Array:
    """Greenwich apparent sidereal time (IAU 2000B, good to 0.1 ms), in 0..2π.

    GAST = GMST + equation of the equinoxes
    """
    return positive_rad(mean_sidereal_rad(utc_s) + equation_of_equinoxes_rad(utc_s))


def equation_of_equinoxes_rad(utc_s: Real) -> Array:
    """Apparent less mean sidereal time: the angle from the true equinox to TEME's x axis."""
    return interpolated_daily(_exact_equation_of_equinoxes_rad, utc_s)


def date_from_j2000(utc_s: Real) -> Array:
    """From the ICRF to the true equator and equinox of date: N P B, by IAU 2000B."""
    return interpolated_daily(_exact_date_from_j2000, utc_s)


def teme_from_date(utc_s: Real) -> Array:
    """From the true equator and equinox of date to TEME: R₃(GAST - GMST) (Vallado 2013)."""
    return floats(erfa.rz(equation_of_equinoxes_rad(utc_s), np.eye(3)))


def teme_from_j2000(utc_s: Real) -> Array:
    """From the ICRF to TEME."""
    return teme_from_date(utc_s) @ date_from_j2000(utc_s)


def _astropy_sidereal_rad(ut1_s: Array, kind: str, model: str) -> Array:
    """Greenwich sidereal time from astropy, in 0..2π.

    The time is handed over as UT1, and both models need no other scale. So astropy opens no IERS
    table and checks no leap second: it needs no network, and none of its settings is changed.
    """
    from astropy.time import Time  # half a second, which jobs without sidereal time are spared

    time = Time(*julian_date(ut1_s), format="jd", scale="ut1")
    return floats(time.sidereal_time(kind, "greenwich", model).radian)


@cache
def _yearly_remainder() -> tuple[Array, Array]:
    """UT1, and GMST - ω UT1, each year from 1570 to 2630. A line between them is good to 2 µs."""
    ut1_s = floats(np.arange(-400, 661) * YEAR_S)
    mean_rad = _astropy_sidereal_rad(ut1_s, "mean", "IAU1982")
    return ut1_s, np.unwrap(signed_rad(mean_rad - SIDEREAL_RATE_RAD_S * ut1_s))


def _exact_equation_of_equinoxes_rad(utc_s: Array) -> Array:
    is_time = np.isfinite(utc_s)  # a row without a solution has NaN, which astropy refuses
    apparent_rad = np.full(utc_s.shape, np.nan)
    if is_time.any():
        ut1_s = utc_s[is_time] + ut1_minus_utc_s(utc_s[is_time])
        apparent_rad[is_time] = _astropy_sidereal_rad(ut1_s, "apparent", "IAU2000B")
    return signed_rad(apparent_rad - mean_sidereal_rad(utc_s))


def _exact_date_from_j2000(utc_s: Array) -> Array:
    return floats(erfa.pnm00b(*julian_date(tt_s(utc_s))))
