"""Where SGP4 puts many objects at many times."""

from collections.abc import Sequence

import numpy as np
from sgp4.api import SatrecArray

from planner.formats.records import ElementSet
from planner.formats.satrec import satrec
from planner.numerics.arrays import Array
from planner.sky.timescales import julian_date


def teme_states(sets: Sequence[ElementSet], utc_s: Array) -> tuple[Array, Array]:
    """Positions (km) and velocities (km/s), of shape (sets, times, 3). NaN where SGP4 fails."""
    if not sets:
        return np.empty((0, len(utc_s), 3)), np.empty((0, len(utc_s), 3))
    satellites = SatrecArray([satrec(elements) for elements in sets])
    error_codes, position_km, velocity_km_s = satellites.sgp4(*julian_date(utc_s))
    position_km[error_codes != 0] = np.nan
    return position_km, velocity_km_s
