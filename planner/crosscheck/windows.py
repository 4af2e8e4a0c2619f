"""Windows found afresh: scipy's roots of azimuth(t) = limit, on skyfield's frames."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from skyfield.framelib import itrs

from planner.crosscheck.comparison import Comparison, paired
from planner.crosscheck.frames import normalised, site_icrf, skyfield_time
from planner.crosscheck.scan import all_roots
from planner.launch.windows import Windows, WindowSolver
from planner.numerics.arrays import Array, floats
from planner.numerics.sectors import Sector
from planner.sky.timescales import DAY_S, iso_text

_STEP_S = 900.0
_FRAME_NOISE_RAD = 3e-8


@dataclass(frozen=True)
class Bearing:
    """The azimuth from a pad to a target, whose ICRF direction is a function of the liftoff."""

    solver: WindowSolver
    target: Callable[[Array], Array]

    def offset(self, utc_s: Array, limit_deg: float) -> Array:
        """sin(limit - azimuth), shrunk as the target nears the vertical so that it stays smooth."""
        if (
            self.solver.targeting.parking_orbit.ascent
        ):  # no bearing gives a bent ascent, so only the solver differs
            return self.solver.targeting.out_of_plane(utc_s, np.radians(limit_deg))
        time = skyfield_time(utc_s - self.solver.targeting.parking_orbit.lead_s)
        site, toward = (
            site_icrf(self.solver.targeting.parking_orbit.pad, time),
            normalised(self.target(utc_s)),
        )
        east = normalised(np.cross(itrs.rotation_at(time)[2].T, site))
        eastward, northward = (
            np.sum(toward * axis, axis=1) for axis in (east, np.cross(site, east))
        )
        azimuth = np.arctan2(eastward, northward)
        offset = np.hypot(eastward, northward) * np.sin(np.radians(limit_deg) - azimuth)
        return floats(np.nan_to_num(offset, nan=1.0))

    def tolerance_s(self, time_s: float, limit_deg: float, usual_s: float) -> float:
        """The usual, except near tangency, where the frames' last digits move a root further."""
        slope = np.diff(self.offset(floats([time_s - 0.5, time_s + 0.5]), limit_deg))[0]
        return max(usual_s, _FRAME_NOISE_RAD / max(abs(float(slope)), 1e-15))

    def windows(self, start_s: float, stop_s: float, beyond_s: float) -> list[tuple[float, float]]:
        """The windows that open in a span, looking for their closings for a while after it."""
        parts = self.solver.parts(start_s, stop_s)
        return sorted(
            window for part in parts for window in self._in_sector(*part, part[2] + beyond_s)
        )

    def _in_sector(
        self, sector: Sector, start_s: float, stop_s: float, last_s: float
    ) -> list[tuple[float, float]]:
        if sector.width == 360 or self.solver.targeting.parking_orbit.pad.at_pole:
            return []
        limits = self.solver.targeting.limits_deg(sector)
        span_s = start_s - 3600, last_s
        roots = sorted(
            root
            for limit in limits
            for root in all_roots(lambda t, limit=limit: self.offset(t, limit), *span_s, _STEP_S)  # type: ignore[misc]
        )
        if sector.width:
            found = self._between(roots, span_s, limits)
        else:
            found = [(t, t) for t in roots if abs(self.offset(floats([t]), sector.first)[0]) < 1e-6]
        return sorted(window for window in found if start_s <= round(window[0], 3) < stop_s)

    def _between(
        self, roots: list[float], span_s: tuple[float, float], limits: Array
    ) -> list[tuple[float, float]]:
        middles = floats([(a + b) / 2 for a, b in pairwise([span_s[0], *roots, span_s[1]])])
        left = np.array([self.offset(middles, azimuth) > 0 for azimuth in limits])
        found: list[tuple[float, float]] = []
        for is_open in ((~left[:-1] & left[1:]).any(axis=0), (left[:-1] & ~left[1:]).any(axis=0)):
            changes = [roots[index] for index in np.flatnonzero(np.diff(is_open))][
                int(np.ravel(is_open)[0]) :
            ]
            found += zip(changes[::2], [*changes[1::2], np.nan], strict=False)
        return found


def compare_windows(
    comparison: Comparison,
    bearing: Bearing,
    ours: Windows,
    span_s: tuple[float, float],
    tolerance_s: float,
) -> list[tuple[float, float]]:
    """Adds the count and every edge. Returns the numerical windows, matched to ours or NaN."""
    last_s = max(span_s[1], ours.last_s.max(initial=-np.inf)) + DAY_S
    theirs = bearing.windows(*span_s, last_s - span_s[1])
    comparison.count(
        "windows" if bearing.solver.sectors.width else "launch times", len(ours), len(theirs)
    )
    matched = []
    for index, other in paired(ours.open_s.tolist(), [window[0] for window in theirs]):
        numerical = (np.nan, np.nan) if other is None else theirs[other]
        analytic, limits = (np.nan, np.nan), (0.0, 0.0)
        if index is not None:
            analytic = ours.open_s[index], ours.close_s[index]
            limits = ours.open_azimuth_rad[index], ours.close_azimuth_rad[index]
            matched.append(numerical)
        names = ("open", "close") if bearing.solver.sectors.width else ("launch",)
        day = iso_text(np.fmin(analytic[0], numerical[0]))[5:10]
        for name, one, two, limit in zip(names, analytic, numerical, limits, strict=False):
            limit_s = tolerance_s
            if abs(one - two) > tolerance_s:
                limit_s = bearing.tolerance_s(two, np.degrees(limit), tolerance_s)
            comparison.time(f"{name} {day}", one, two, limit_s)
    return matched
