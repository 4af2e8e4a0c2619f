"""Times and sites as skyfield sees them, on the planner's UT1 so that only methods differ."""

from functools import cache
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation
from skyfield.api import load, wgs84
from skyfield.nutationlib import iau2000b_radians
from skyfield.sgp4lib import TEME

from planner.launch.sites import Pad
from planner.numerics.arrays import Array, floats
from planner.sky import iau
from planner.sky.bodies import EARTH, MOON
from planner.sky.timescales import DAY_S, julian_date, tt_s, ut1_minus_utc_s


@cache
def _timescale() -> Any:
    return load.timescale(builtin=True)


def skyfield_time(utc_s: Array) -> Any:
    """A skyfield ``Time`` with the planner's TT and UT1, and the IAU 2000B nutation."""
    terrestrial_s = tt_s(utc_s)
    time = _timescale().tt_jd(*julian_date(terrestrial_s))
    time.delta_t = terrestrial_s - utc_s - ut1_minus_utc_s(utc_s)
    time.ut1_fraction = time.tt_fraction - time.delta_t / DAY_S
    time._nutation_angles_radians = iau2000b_radians(time)  # skyfield's documented shortcut
    return time


def normalised(vectors: Array) -> Array:
    """Unit vectors along the last axis."""
    return floats(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def site_icrf(pad: Pad, time: Any) -> Array:
    """Unit vectors to a site on the Earth, of shape (n, 3)."""
    place = wgs84.latlon(pad.site.latitude_deg, pad.site.longitude_deg, pad.site.height_m)
    return normalised(place.at(time).position.km.T)


def site_in_equator_frame(pad: Pad, utc_s: Array) -> Array:
    """Unit vectors to a site, of shape (n, 3), in the frame that its body's targets use.

    For the Earth that is TEME. The Moon and Mars turn by the IAU's pole (α₀, δ₀) and prime
    meridian W, as the Euler angles z-x-z of α₀ + 90°, 90° - δ₀ and W.
    """
    if pad.body is EARTH:
        time = skyfield_time(utc_s)
        return floats(np.einsum("ijn,nj->ni", TEME.rotation_at(time), site_icrf(pad, time)))
    angles_rad = iau.moon_angles_rad if pad.body is MOON else iau.mars_angles_rad
    pole_ra_rad, pole_dec_rad, meridian_rad = angles_rad(utc_s)
    euler_rad = np.column_stack([pole_ra_rad + np.pi / 2, np.pi / 2 - pole_dec_rad, meridian_rad])
    in_icrf = Rotation.from_euler("ZXZ", euler_rad).apply(pad.fixed.copy())
    return floats(np.einsum("nij,nj->ni", pad.body.equator_from_j2000(utc_s), in_icrf))
