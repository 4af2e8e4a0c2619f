"""States in the reference frames that files name, brought into a body's equator frame.

The names are those of CCSDS 502.0 and its SANA registry, and a few that are as common.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from erfa import ufunc as erfa

from planner.astro.ecliptic import ARCSECOND_RAD, J2000_OBLIQUITY_RAD
from planner.errors import InputError, quoted
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import cross, rotated_about_z, transformed, transposed
from planner.sky import earth
from planner.sky.bodies import EARTH, MARS, MOON, Body
from planner.sky.timescales import DAY_S, J2000_S, julian_date, tt_s, ut1_minus_utc_s

_B1950_S = -631158660.0
_ECLIPTIC_FROM_J2000 = floats(erfa.rx(J2000_OBLIQUITY_RAD, np.eye(3)))
# From the Moon's principal axes to its mean-Earth axes, as NAIF gives it for DE421.
_MOON_ME_FROM_PA = floats(
    erfa.rx(
        -0.30 * ARCSECOND_RAD,
        erfa.ry(-78.56 * ARCSECOND_RAD, erfa.rz(-67.92 * ARCSECOND_RAD, np.eye(3))),
    )
)


class _FrameFamily(NamedTuple):
    """A family of names, and the body that it belongs to if only one.

    An inertial frame has ``from_j2000``, its rotation from the ICRF at a time: that of the state,
    or if it is ``frozen`` that of the file's frame epoch. Any other frame turns with its body.
    """

    names: str
    body: Body | None
    from_j2000: Callable[[Array], Array] | None = None
    frozen: bool = False


def _mean_of_date(utc_s: Array) -> Array:
    return floats(erfa.pmat06(*julian_date(tt_s(utc_s))))


def _intermediate(utc_s: Array) -> Array:
    rotation_angle = erfa.era00(*julian_date(utc_s + ut1_minus_utc_s(utc_s)))
    return floats(
        erfa.rz(earth.mean_sidereal_rad(utc_s) - rotation_angle, earth.teme_from_j2000(utc_s))
    )


_FRAMES = (
    # EME2000 is within 0.02 arcseconds of the others, or 2 ms of launch time.
    _FrameFamily(r"EME2000|J2000A?|MJ2000EQ|[GI]CR[FS]\d?", None, lambda _: np.eye(3)),
    _FrameFamily("J2000_ECLIPTIC|ECLIPJ2000", None, lambda _: _ECLIPTIC_FROM_J2000),
    _FrameFamily(
        "B1950|M50", None, lambda _: _mean_of_date(floats(_B1950_S))
    ),  # to 0.05 s of launch time
    _FrameFamily("TEME(OFDATE)?", EARTH, earth.teme_from_j2000),
    _FrameFamily("TOD(_EARTH|_CB)?", EARTH, earth.date_from_j2000),
    _FrameFamily("MOD(_EARTH|_CB)?", EARTH, _mean_of_date),
    _FrameFamily("CIRS", EARTH, _intermediate),
    _FrameFamily("TEMEOFEPOCH", EARTH, earth.teme_from_j2000, frozen=True),
    _FrameFamily("TOE_(EARTH|CB)", EARTH, earth.date_from_j2000, frozen=True),
    _FrameFamily("MOE_(EARTH|CB)", EARTH, _mean_of_date, frozen=True),
    _FrameFamily("MOON_MEIAUE", MOON, MOON.equator_from_j2000, frozen=True),
    _FrameFamily("MCI|MARSIAU", MARS, lambda _: MARS.equator_from_j2000(J2000_S)),
    _FrameFamily("FIXED_CB", None),
    _FrameFamily(
        r"[ID]TR[FS]([-_ ]?\d+)?|TIRS|ECEF|EFG|PEF|TDR|GTOD|GRC|WGS[-_ ]?84|FIXED_EARTH", EARTH
    ),
    _FrameFamily(r"MOON_(ME|PA)((_DE)?\d{3})?|IAU_MOON", MOON),
    _FrameFamily("IAU_MARS", MARS),
)


def is_inertial(body: Body, frame: str) -> bool:
    """Whether a name is that of a frame that does not turn with the body and needs no epoch."""
    known = _named(body, frame)
    return known is not None and known.from_j2000 is not None and not known.frozen


def icrf_from(frame: str, vectors: Array) -> Array:
    """From an inertial frame that belongs to no body."""
    known = next(f for f in _FRAMES if f.body is None and re.fullmatch(f.names, frame))
    assert known.from_j2000
    return transformed(transposed(known.from_j2000(floats(0))), vectors)


def require_one_meaning(frame: str, epoch_offset_s: float) -> None:
    """A frame of date with an epoch may be frozen there or not. Within a month, both agree."""
    if re.match("TOD|MOD|TEME(?!OFEPOCH)", frame) and abs(epoch_offset_s) > 30 * DAY_S:
        raise InputError(
            f"{frame} is a frame of date, but has a REF_FRAME_EPOCH far from its states.",
            code="unsupported_frame",
            remedy="Remove that, or name a frozen frame: TOE_EARTH, MOE_EARTH or TEMEOFEPOCH.",
        )


def to_equator_frame(
    body: Body,
    frame: str,
    utc_s: Array,
    position_km: Array,
    velocity_km_s: Array,
    frame_epoch_s: float | None = None,
) -> tuple[Array, Array]:
    """Position and inertial velocity in the body's equator frame, from a CCSDS ``REF_FRAME``."""
    known = _named(body, frame)
    if known is None:
        others = {"earth": "TOD, TEME or ITRF", "moon": "MOON_ME", "mars": "IAU_MARS"}[body.name]
        raise InputError(
            f"REF_FRAME {quoted(frame)} is not supported for {body.name.title()}.",
            code="unsupported_frame",
            remedy=f"Export it in EME2000, ICRF, {others}.",
        )
    if known.from_j2000 is None:
        if frame.startswith("MOON_PA"):
            position_km = transformed(_MOON_ME_FROM_PA, position_km)
            velocity_km_s = transformed(_MOON_ME_FROM_PA, velocity_km_s)
        spin_rad = body.spin_rad(utc_s)
        inertial = velocity_km_s + cross(body.spin_vector_rad_s, position_km)
        return rotated_about_z(position_km, spin_rad), rotated_about_z(inertial, spin_rad)
    if known.frozen and frame_epoch_s is None:
        raise InputError(
            f"the frame {frame} needs its epoch.",
            code="unsupported_frame",
            remedy="Add that to the file.",
        )
    from_j2000 = known.from_j2000(floats(frame_epoch_s or 0) if known.frozen else utc_s)
    matrix = body.equator_from_j2000(utc_s) @ transposed(from_j2000)
    return transformed(matrix, position_km), transformed(matrix, velocity_km_s)


def _named(body: Body, frame: str) -> _FrameFamily | None:
    return next(
        (f for f in _FRAMES if f.body in (None, body) and re.fullmatch(f.names, frame)), None
    )
