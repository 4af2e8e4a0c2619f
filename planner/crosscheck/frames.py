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
    terrestrial_s = tt_s(utc_s)
    time = _timescale().tt_jd(*julian_date(terrestrial_s))
    time.delta_t = terrestrial_s - utc_s - ut1_minus_utc_s(utc_s)
    time.ut1_fraction = time.tt_fraction - time.delta_t / DAY_S
    time._nutation_angles_radians = iau2000b_radians(time)  # skyfield's documented shortcut
    return time


def normalised(vectors: Array) -> Array:
    return floats(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def site_icrf(pad: Pad, time: Any) -> Array:
    """Unit vectors to a site on the Earth, of shape (n, 3)."""
    place = wgs84.latlon(pad.site.latitude_deg, pad.site.longitude_deg, pad.site.height_m)
    return normalised(place.at(time).position.km.T)


def site_in_equator_frame(pad: Pad, utc_s: Array) -> Array:
    """Unit vectors to a site in the frame that its body's targets use."""
    if pad.body is EARTH:
        time = skyfield_time(utc_s)
        return floats(np.einsum("ijn,nj->ni", TEME.rotation_at(time), site_icrf(pad, time)))
    ra, dec, spin = (iau.moon_angles_rad if pad.body is MOON else iau.mars_angles_rad)(utc_s)
    to_icrf = Rotation.from_euler("ZXZ", np.column_stack([ra + np.pi / 2, np.pi / 2 - dec, spin]))
    in_icrf = to_icrf.apply(pad.fixed.copy())
    return floats(np.einsum("nij,nj->ni", pad.body.equator_from_j2000(utc_s), in_icrf))
