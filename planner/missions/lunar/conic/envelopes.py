"""Values through each window, and their ranges over a lunar month."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.launch.parking_orbit import ParkingOrbitModel
from planner.launch.windows import Windows
from planner.missions.lunar.conic.arrivals import LunarArrivals
from planner.missions.lunar.conic.direct_ascent import coast_passes_zero
from planner.numerics.arrays import Array, Mask, Real, floats
from planner.numerics.sectors import Sectors

_NEAR_EQUATORIAL_DEG = 1.0

_NEARLY_A_REVOLUTION_DEG = 320.0
"""Past a direct ascent the coast jumps to 360°. An envelope shows such a coast as negative."""


@dataclass(frozen=True)
class WindowSamples:
    """Values through each of n windows, of shape (n, samples). ``has_direct_ascent`` is (n,)."""

    windows: Windows
    utc_s: Array
    azimuth_deg: Array
    coast_deg: Array
    min_inclination_deg: Array
    has_direct_ascent: Mask

    @classmethod
    def from_arrivals(
        cls, windows: Windows, parking_orbit: ParkingOrbitModel, arrivals: LunarArrivals, count: int
    ) -> "WindowSamples":
        """``arrivals`` has ``count`` flights through each window."""
        flight = arrivals.flight
        passes_zero = coast_passes_zero(parking_orbit, flight, count)
        return cls(
            windows=windows,
            utc_s=flight.utc_s.reshape(-1, count),
            azimuth_deg=flight.azimuth_deg.reshape(-1, count),
            coast_deg=np.degrees(flight.coast_rad).reshape(-1, count),
            min_inclination_deg=np.degrees(arrivals.min_inclination_rad).reshape(-1, count),
            has_direct_ascent=np.asarray(passes_zero.any(axis=1)),
        )


class Extremes(NamedTuple):
    """The least and the greatest of some values, or NaN if there are none."""

    low: float
    high: float

    @classmethod
    def of(cls, values: Array) -> "Extremes":
        known = values[np.isfinite(values)]
        if not known.size:
            return cls(np.nan, np.nan)
        return cls(known.min(), known.max())


@dataclass(frozen=True)
class MonthEnvelope:
    """The counts and ranges of one month's windows.

    ``toward`` launches set off toward the Moon's place at arrival, and ``away`` ones away from it.
    """

    windows: int
    direct_ascents: int
    equatorial_windows: int
    min_inclination_deg: Extremes
    coast_deg: Extremes
    toward_coast_deg: Extremes
    away_coast_deg: Extremes
    window_hours: Extremes
    median_window_hours: float


def month_envelope(samples: WindowSamples, in_month: Mask, extra_revs: int) -> MonthEnvelope:
    windows = samples.windows[in_month]
    hours = (windows.close_s - windows.open_s) / 3600
    has_direct_ascent = samples.has_direct_ascent[in_month]

    min_inclination_deg = samples.min_inclination_deg[in_month]
    is_equatorial = (min_inclination_deg.min(axis=1) < _NEAR_EQUATORIAL_DEG) & (
        min_inclination_deg.max(axis=1) > -_NEAR_EQUATORIAL_DEG
    )

    coast_deg = samples.coast_deg[in_month].copy()
    away_coast_deg = coast_deg[windows.long_way]
    wrapped = away_coast_deg > _NEARLY_A_REVOLUTION_DEG + 360 * extra_revs
    away_coast_deg[wrapped] -= 360
    # A direct ascent lies between two samples. The coast is 0 and 360° on its two sides, so it
    # spans every other sample, and two inner ones can be replaced by those extremes.
    coast_deg[has_direct_ascent, 1] = 0
    coast_deg[has_direct_ascent, 2] = 360

    return MonthEnvelope(
        windows=len(windows),
        direct_ascents=int(np.count_nonzero(has_direct_ascent)),
        equatorial_windows=int(np.count_nonzero(is_equatorial)),
        min_inclination_deg=Extremes.of(min_inclination_deg),
        coast_deg=Extremes.of(coast_deg),
        toward_coast_deg=Extremes.of(coast_deg[~windows.long_way]),
        away_coast_deg=Extremes.of(away_coast_deg),
        window_hours=Extremes.of(hours),
        median_window_hours=float(np.nanmedian(hours)) if np.isfinite(hours).any() else np.nan,
    )


def unbroken_azimuths_deg(sectors: Sectors, azimuth_deg: Real) -> Array:
    """Azimuths that run on through north without a jump, as a curve of them should."""
    last_sector = sectors.parts[-1]
    spans_north = last_sector.first > last_sector.last
    lowest_deg = last_sector.first - 360 if spans_north else 0.0
    lowest_deg -= 1e-6  # so that rounding does not carry the sector's own end round
    return floats((azimuth_deg - lowest_deg) % 360 + lowest_deg)
