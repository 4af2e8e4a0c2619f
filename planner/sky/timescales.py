"""Time scales. Inside the planner a time is ``utc_s``: UTC seconds since 1970, 86400 a day.

The IERS tables are those installed with astropy. They are read here directly, because astropy's
own reader takes a second, may go to the network, and refuses predictions that are a month old.
"""

from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
from erfa import ufunc as erfa

from planner.numerics.arrays import Array, Real, floats

DAY_S = 86400.0
YEAR_S = 365.25 * DAY_S
CENTURY_DAYS = 36525
UNIX_EPOCH_JD = 2440587.5
J2000_S = 946728000.0
"""2000-01-01T12:00 as seconds since 1970, on whichever scale is at hand."""

_TT_MINUS_TAI_S = 32.184
_BEHIND_TAI_S = {"TAI": 0.0, "TT": -_TT_MINUS_TAI_S, "GPS": 19.0, "GALILEO": 19.0, "BEIDOU": 33.0}
TIME_SCALES = ("UTC", "UT1", *_BEHIND_TAI_S, "TDB", "ET", "TCB", "TCG")

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_UNIX_EPOCH_MJD = 40587


def to_datetime(utc_s: float) -> datetime:
    return _UNIX_EPOCH + timedelta(seconds=float(utc_s))


def date_text(utc_s: float) -> str:
    """``2025-03-14``, for messages."""
    return to_datetime(utc_s).date().isoformat()


def minute_text(utc_s: float) -> str:
    """``2025-03-14 23:07``, for messages."""
    return to_datetime(utc_s).strftime("%Y-%m-%d %H:%M")


def second_text(utc_s: float) -> str:
    """``2025-03-14 23:07:42``, to the nearest second."""
    return to_datetime(utc_s + 0.5).strftime("%Y-%m-%d %H:%M:%S")


def iso_text(utc_s: float) -> str:
    """``2025-03-14T23:07:42.123Z``."""
    return f"{np.datetime64(round(float(utc_s) * 1e3), 'ms')}Z"


def julian_date(seconds: Real) -> tuple[Array, Array]:
    """Seconds since 1970 as a Julian date in two parts, on the same time scale."""
    days = np.floor(floats(seconds) / DAY_S)
    return days + UNIX_EPOCH_JD, (seconds - days * DAY_S) / DAY_S


def tai_minus_utc_s(utc_s: Real) -> Array:
    """Zero before 1960, and the last known value for years to come."""
    times_s, offsets_s = _leap_seconds()
    leaps = times_s.searchsorted(utc_s, side="right")
    if np.all(leaps):
        return floats(offsets_s[leaps - 1])
    year, month, day, fraction, _ = erfa.jd2cal(*julian_date(utc_s))  # before 1972, UTC drifted
    return floats(np.where(leaps, offsets_s[leaps - 1], erfa.dat(year, month, day, fraction)[0]))


def tt_s(utc_s: Real) -> Array:
    """Terrestrial Time. It also serves as TDB, which is within 2 ms of it."""
    return utc_s + tai_minus_utc_s(utc_s) + _TT_MINUS_TAI_S


def utc_from_scale(seconds: Real, scale: str) -> Array:
    """UTC from seconds since 1970 as a clock on one of ``TIME_SCALES`` reads them."""
    if scale == "UTC":
        return floats(seconds)
    if scale == "UT1":
        return seconds - ut1_minus_utc_s(seconds)
    if scale in ("TCB", "TCG"):
        whole, part = julian_date(seconds)
        other_whole, other_part, _ = (erfa.tcbtdb if scale == "TCB" else erfa.tcgtt)(whole, part)
        seconds = seconds + ((other_whole - whole) + (other_part - part)) * DAY_S
    if scale in ("TDB", "ET", "TCB"):
        seconds = seconds - erfa.dtdb(*julian_date(seconds), 0.0, 0.0, 0.0, 0.0)
    tai = floats(seconds) + _BEHIND_TAI_S.get(scale, -_TT_MINUS_TAI_S)
    return tai - tai_minus_utc_s(tai - tai_minus_utc_s(tai))


def ut1_minus_utc_s(utc_s: Real) -> Array:
    """From the IERS for 1962 to about a year ahead; outside that, the nearest value holds."""
    return floats(np.interp(utc_s, *_ut1_table()))


def ut1_known_until_s() -> float:
    """The end of the IERS predictions. Later, UT1 may be up to a second or so off."""
    return float(_ut1_table()[0][-1])


@cache
def _leap_seconds() -> tuple[Array, Array]:
    """When TAI - UTC stepped, and to what. ERFA's own table is only as new as its release."""
    from astropy_iers_data import IERS_LEAP_SECOND_FILE

    days, offsets_s = np.loadtxt(IERS_LEAP_SECOND_FILE, usecols=(0, 4), unpack=True)
    return (days - _UNIX_EPOCH_MJD) * DAY_S, offsets_s


@cache
def _ut1_table() -> tuple[Array, Array]:
    from astropy_iers_data import IERS_A_FILE, IERS_B_FILE

    final = _daily_values(IERS_B_FILE, day=slice(16, 26), value=slice(50, 62))
    rapid = _daily_values(IERS_A_FILE, day=slice(7, 15), value=slice(58, 68))
    days, values = np.concatenate([final, rapid[rapid[:, 0] > final[-1, 0]]]).T
    times = (days - _UNIX_EPOCH_MJD) * DAY_S
    # A step of UTC happens at midnight, so the day before it must not slide toward the new value.
    at = np.flatnonzero(np.abs(np.diff(values)) > 0.02) + 1
    eves = times[at] - 1e-3
    steps = tai_minus_utc_s(times[at]) - tai_minus_utc_s(eves)
    return np.insert(times, at, eves), np.insert(values, at, values[at] - steps)


def _daily_values(path: str, day: slice, value: slice) -> Array:
    """The (MJD, UT1 - UTC) pairs of a fixed-width IERS file."""
    lines = np.array(Path(path).read_bytes().split(b"\n"), dtype=f"S{value.stop}")
    letters = lines.view(np.uint8).reshape(len(lines), -1)
    letters = letters[(letters[:, 0] != ord("#")) & (letters[:, -1] > ord(" "))]
    fields = (letters[:, part].copy().view(f"S{part.stop - part.start}") for part in (day, value))
    return np.hstack([field.astype(float) for field in fields])
