"""States in the reference frames that files name, brought into a body's equator frame."""

from planner.errors import InputError, quoted
from planner.geometry.vectors import Array, cross, floats, transformed, turned_about_z
from planner.sky import earth
from planner.sky.bodies import EARTH, Body

# EME2000 is within 0.02 arcseconds of the others, or 2 ms of launch time.
_J2000_FRAMES = ("EME2000", "J2000", "GCRF", "ICRF", "ICRF2", "ICRF3", "GCRS", "ICRS")
_FIXED_FRAMES = {
    "earth": ("ITRF", "ITRS", "ECEF", "EFG", "PEF", "TDR", "GTOD"),
    "moon": ("MOON_ME", "IAU_MOON"),
    "mars": ("IAU_MARS",),
}
EARTH_INERTIAL_FRAMES = ("TEME", "TOD", *_J2000_FRAMES)


def to_equator_frame(
    body: Body, frame: str, utc_s: Array, position_km: Array, velocity_km_s: Array
) -> tuple[Array, Array]:
    """Position and inertial velocity in the body's equator frame, from a CCSDS ``REF_FRAME``."""
    if frame.startswith(_FIXED_FRAMES[body.name]):
        spin_rad = body.spin_rad(utc_s)
        inertial = velocity_km_s + cross(floats([0, 0, body.spin_rate_rad_s]), position_km)
        return turned_about_z(position_km, spin_rad), turned_about_z(inertial, spin_rad)
    if frame in _J2000_FRAMES:
        matrix = body.equator_from_j2000(utc_s)
    elif body is EARTH and frame == "TOD":
        matrix = earth.teme_from_date(utc_s)
    elif body is EARTH and frame == "TEME":
        return position_km, velocity_km_s
    else:
        others = "TOD, TEME or ITRF" if body is EARTH else _FIXED_FRAMES[body.name][0]
        raise InputError(
            f"REF_FRAME {quoted(frame)} is not supported here. Export it in EME2000, ICRF, "
            f"{others}."
        )
    return transformed(matrix, position_km), transformed(matrix, velocity_km_s)
