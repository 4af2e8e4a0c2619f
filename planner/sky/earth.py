"""The Earth's orientation: astropy's sidereal time, and the frames that turn with it.

TEME, the frame of SGP4, turns into the Earth-fixed frame by mean sidereal time; the true equator
and equinox of date turn by apparent sidereal time. Polar motion (about 10 m) is left out.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from erfa import ufunc as erfa

from planner.geometry.vectors import TAU, Array, Real, floats, positive_rad, signed_rad
from planner.sky.timescales import DAY_S, julian_date, tt_s, ut1_minus_utc_s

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
    apparent = _astropy_sidereal_rad(utc_s + ut1_minus_utc_s(utc_s), "apparent", "IAU2000B")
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
    days, fraction = np.divmod(times.ravel() / DAY_S, 1)
    first, last = int(days.min() - 2) // _BLOCK_DAYS, int(days.max() + 3) // _BLOCK_DAYS
    daily = np.concatenate([_midnights(exact, block) for block in range(first, last + 1)])
    around = (days.astype(int) - first * _BLOCK_DAYS)[:, np.newaxis] + np.arange(-2, 4)
    weights = np.vander(fraction, 6) @ _LAGRANGE
    values = weights[:, np.newaxis] @ daily.reshape(len(daily), -1)[around]
    return floats(values.reshape(times.shape + daily.shape[1:]))


@lru_cache(maxsize=64)
def _midnights(exact: Callable[[Array], Array], block: int) -> Array:
    return exact(floats(block * _BLOCK_DAYS + np.arange(_BLOCK_DAYS)) * DAY_S)


def _astropy_sidereal_rad(ut1_s: Real, kind: str, model: str) -> Array:
    # Both models need UT1 alone, so astropy consults no table of its own and no network.
    from astropy.time import Time

    if np.size(ut1_s) == 0:
        return floats(ut1_s)
    time = Time(*julian_date(ut1_s), format="jd", scale="ut1")
    return floats(time.sidereal_time(kind, "greenwich", model).radian)


@cache
def _mean_sidereal_drift() -> tuple[Array, Array]:
    """Mean sidereal time less a steady rate, each year from 1570 to 2630: 2 µs between them."""
    ut1_s = np.arange(-400, 661) * 365.25 * DAY_S
    angle = _astropy_sidereal_rad(ut1_s, "mean", "IAU1982")
    return ut1_s, np.unwrap(signed_rad(angle - SIDEREAL_RATE_RAD_S * ut1_s))
