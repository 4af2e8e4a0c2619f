"""The Earth's orientation: sidereal time, and the frames that turn with it.

Sidereal time is from the ERFA routines that astropy's ``Time.sidereal_time`` calls. Going through
astropy gives the same values, but its import takes longer than all the rest of a short job.

TEME, the frame of SGP4, turns into the Earth-fixed frame by mean sidereal time; the true equator
and equinox of date turn by apparent sidereal time. Polar motion (about 10 m) is left out.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from erfa import ufunc as erfa

from planner.numerics.angles import TAU, positive_rad, signed_rad
from planner.numerics.arrays import Array, Real, floats
from planner.sky.timescales import DAY_S, YEAR_S, julian_date, tt_s, ut1_minus_utc_s

SIDEREAL_RATE_RAD_S = TAU * 1.00273790935 / DAY_S

_BLOCK_DAYS = 128
_LAGRANGE = np.linalg.inv(np.vander(np.arange(-2.0, 4)))


def mean_sidereal_rad(utc_s: Real) -> Array:
    """Greenwich mean sidereal time (IAU 1982), growing without wrapping round."""
    ut1_s = utc_s + ut1_minus_utc_s(utc_s)
    return floats(SIDEREAL_RATE_RAD_S * ut1_s + np.interp(ut1_s, *_mean_sidereal_drift()))


def apparent_sidereal_rad(utc_s: Real) -> Array:
    """Greenwich apparent sidereal time (IAU 2000B, good to 0.1 ms), in 0..2π."""
    return positive_rad(
        mean_sidereal_rad(utc_s) + _slowly_varying(_exact_equinox_offset_rad, utc_s)
    )


def date_from_j2000(utc_s: Real) -> Array:
    """Rotation matrices from the ICRF to the true equator and equinox of date."""
    return _slowly_varying(_exact_date_from_j2000, utc_s)


def teme_from_date(utc_s: Real) -> Array:
    """Rotation matrices from the true equator and equinox of date to TEME."""
    return floats(erfa.rz(_slowly_varying(_exact_equinox_offset_rad, utc_s), np.eye(3)))


def teme_from_j2000(utc_s: Real) -> Array:
    """Rotation matrices from the ICRF to TEME."""
    return teme_from_date(utc_s) @ date_from_j2000(utc_s)


def _exact_equinox_offset_rad(utc_s: Array) -> Array:
    """Apparent less mean sidereal time."""
    apparent = erfa.gst00b(*julian_date(utc_s + ut1_minus_utc_s(utc_s)))
    return signed_rad(apparent - mean_sidereal_rad(utc_s))


def _exact_date_from_j2000(utc_s: Array) -> Array:
    return floats(erfa.pnm00b(*julian_date(tt_s(utc_s))))


def _slowly_varying(exact: Callable[[Array], Array], utc_s: Real) -> Array:
    """A function of nutation from its values at six midnights, unless the times lie far apart.

    That is within 1e-10 radians, and many times quicker than the series at every time.
    """
    times = floats(utc_s)
    if not times.size or not np.ptp(times) < (times.size + _BLOCK_DAYS) * DAY_S:
        return exact(times)
    days = np.floor(times.ravel() / DAY_S)
    first, last = int(days.min()) // _BLOCK_DAYS, int(days.max()) // _BLOCK_DAYS
    powers = np.concatenate([_polynomials(exact, block) for block in range(first, last + 1)], -1)
    day, fraction = days.astype(int) - first * _BLOCK_DAYS, times.ravel() / DAY_S - days
    values = powers[0].take(day, axis=-1)
    for power in powers[1:]:
        values *= fraction
        values += power.take(day, axis=-1)
    return floats(np.moveaxis(values, -1, 0).reshape(times.shape + values.shape[:-1]))


@lru_cache(maxsize=128)
def _polynomials(exact: Callable[[Array], Array], block: int) -> Array:
    """Six coefficients, the highest first, for each value on each day: of shape (6, ..., days)."""
    midnights = exact(floats(block * _BLOCK_DAYS + np.arange(-2, _BLOCK_DAYS + 3)) * DAY_S)
    around = np.stack([midnights[first : first + _BLOCK_DAYS] for first in range(6)])
    return np.ascontiguousarray(np.moveaxis(np.tensordot(_LAGRANGE, around, 1), 1, -1))


@cache
def _mean_sidereal_drift() -> tuple[Array, Array]:
    """Mean sidereal time less a steady rate, each year from 1570 to 2630: 2 µs between them."""
    ut1_s = floats(np.arange(-400, 661) * YEAR_S)
    angle = erfa.gmst82(*julian_date(ut1_s))
    return ut1_s, np.unwrap(signed_rad(angle - SIDEREAL_RATE_RAD_S * ut1_s))
