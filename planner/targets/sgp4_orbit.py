"""One element set under SGP4 (Hoots and Roehrich 1980; Vallado and others 2006).

The sgp4 library does the propagation. This adds the mean node, and the time for which the set
describes an orbit at all. States are in TEME; times have shape (n,), and vectors (n, 3).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.astro.conics import Conic
from planner.formats.records import ElementSet
from planner.formats.satrec import satrec
from planner.numerics.arrays import Array, Mask
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S
from planner.targets import messages

_REENTRY_RADIUS_KM = EARTH.radius_km + 60
"""An orbit whose perigee is lower than this is assumed to have ended."""

_MOST_GROWTH = 1.25
"""Long after a decay, SGP4's drag polynomial makes the semi-major axis grow without bound."""

# An orbit whose perigee stays this far above re-entry, and whose size changes by less than this
# share, needs no search for a decay. Both are assumed.
_SAFE_MARGIN_KM = 150.0
_SAFE_CHANGE = 0.01

_PROBE_FRACTIONS = 0.5 ** np.arange(11.0, -1, -1)
"""1/2048, …, 1/2, 1. After a decay SGP4 reports errors while the time from the epoch triples at
least, and then gives states again. So probes at doubling times cannot step over it."""

_SEARCH_ROUNDS = 4
_PROBES_A_ROUND = 40


class MeanNode(NamedTuple):
    """SGP4's mean plane near the Earth, where t is in minutes from the epoch and i is constant.

    Ω = Ω₀ + Ω̇ t + Ω_drag t²
    """

    epoch_s: float
    inclination_rad: float
    node_rad: float
    rate_rad_min: float
    drag_rad_min2: float


class Sgp4Orbit:
    """An element set, ready to be propagated.

    Attributes:
        record: The library's ``Satrec``. Each propagation leaves that time's mean elements on it:
            ``am`` (in Earth radii), ``em`` and ``Om``. ``a`` is the semi-major axis at the epoch.
    """

    def __init__(self, elements: ElementSet) -> None:
        self.elements = elements
        self.record = satrec(elements)
        # Only differences from the epoch count, so a record can be given days since 1970.
        self.record.jdsatepoch = 0.0
        self.record.jdsatepochF = elements.epoch_s / DAY_S

    @property
    def is_deep_space(self) -> bool:
        """Whether the period is 225 minutes or more, so that SGP4 adds the Sun and the Moon."""
        return bool(self.record.method == "d")

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        """Position (km) and velocity (km/s). Raises BeyondElementsError where SGP4 has none."""
        errors, position_km, velocity_km_s = self._propagate(utc_s)
        if np.count_nonzero(errors):
            failed_s = float(utc_s[errors != 0][0])
            raise messages.decayed(self.elements, failed_s, served_s=(0, 0))
        return position_km, velocity_km_s

    def mean_node(self) -> MeanNode:
        """The library does not show Ω_drag, so it is worked back from the node a day later.

        Ω_drag = (Ω(t) - Ω₀ - Ω̇ t) / t²
        """
        record = self.record
        elapsed_min = 1440.0
        while self._fails_after(elapsed_min) and elapsed_min > 1:
            elapsed_min /= 4
        drag_rad = math.remainder(record.Om - record.nodeo - record.nodedot * elapsed_min, math.tau)
        drag_rad_min2 = drag_rad / elapsed_min**2
        return MeanNode(
            self.elements.epoch_s, record.inclo, record.nodeo, record.nodedot, drag_rad_min2
        )

    def in_orbit_until_s(self, goal_s: float) -> float:
        """The goal, or the earlier time at which the object decays."""
        if goal_s <= self.elements.epoch_s:
            return goal_s
        return self._last_time_in_orbit_s(goal_s)

    def in_orbit_since_s(self, goal_s: float) -> float:
        """The goal, or the later time before which SGP4, run backward, gives no orbit."""
        if goal_s >= self.elements.epoch_s:
            return goal_s
        return self._last_time_in_orbit_s(goal_s)

    def _last_time_in_orbit_s(self, goal_s: float) -> float:
        """From the epoch toward a goal. Each round divides the step that holds the end."""
        good_s = self.elements.epoch_s
        if self._is_far_from_decay(goal_s - good_s):
            return goal_s
        probes_s = good_s + (goal_s - good_s) * _PROBE_FRACTIONS
        for _ in range(_SEARCH_ROUNDS):
            in_orbit = self._is_in_orbit(probes_s)
            if in_orbit.all():
                return float(probes_s[-1])
            first_failure = int(np.argmin(in_orbit))
            if first_failure > 0:
                good_s = float(probes_s[first_failure - 1])
            probes_s = np.linspace(good_s, probes_s[first_failure], _PROBES_A_ROUND + 1)[1:]
        return good_s

    def _is_far_from_decay(self, elapsed_s: float) -> bool:
        """A test at the middle and the end, which spares most of a sweep's objects the search."""
        record = self.record
        elapsed_min = elapsed_s / 60
        for probe_min in (elapsed_min / 2, elapsed_min):
            if self._fails_after(probe_min) or abs(record.am / record.a - 1) > _SAFE_CHANGE:
                return False
        mean_perigee_km = record.am * (1 - record.em) * record.radiusearthkm
        return bool(mean_perigee_km > _REENTRY_RADIUS_KM + _SAFE_MARGIN_KM)

    def _is_in_orbit(self, utc_s: Array) -> Mask:
        """Where SGP4 gives a state whose osculating orbit has neither fallen nor swollen."""
        errors, position_km, velocity_km_s = self._propagate(utc_s)
        largest_axis_km = _MOST_GROWTH * self.record.a * self.record.radiusearthkm
        with np.errstate(invalid="ignore", divide="ignore"):
            orbit = Conic.from_state(self.record.mu, position_km, velocity_km_s)
            clears_the_air = orbit.periapsis_km > _REENTRY_RADIUS_KM
            has_swollen = orbit.semi_major_axis_km > largest_axis_km
        return np.asarray((errors == 0) & clears_the_air & ~has_swollen)

    def _fails_after(self, elapsed_min: float) -> bool:
        """Propagates to one time, and so also sets the record's mean elements."""
        error_code = self.record.sgp4_tsince(elapsed_min)[0]
        return bool(error_code)

    def _propagate(self, utc_s: Array) -> tuple[Any, Array, Array]:
        """SGP4's error codes, which are 0 where all is well, and its positions and velocities."""
        whole_days = np.zeros(len(utc_s))
        errors, position_km, velocity_km_s = self.record.sgp4_array(whole_days, utc_s / DAY_S)
        return errors, position_km, velocity_km_s
