"""Fitting a vehicle's lead to its flown launches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy import stats

from planner.formats.toml import toml_string
from planner.launch.fits import FIT_REACH_DEG, Fit, Leads
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.adamo import DIRECTIONS
from planner.missions.rendezvous.events import Events
from planner.missions.rendezvous.liftoff import (
    catch_up_angles_rad,
    flown_leads_s,
    laps_in_range,
    leads_of,
    plan_liftoffs,
    set_phase_s,
)
from planner.missions.rendezvous.uncertainty import uncertainty_s
from planner.numerics.angles import signed_rad
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import angle_between_rad
from planner.requests.fields import Interval

_LEAST_SCATTER_S = 10.0
_SLACK_DEG = 30.0


_SUN_SYNCHRONOUS_DEG = Interval(96, 101)
_SUN_SYNCHRONOUS_REACH_DEG = 2.0
_KEPT = "ascent_s", "downrange_deg", "parking_km", "steering_m_s", "window_s"


class Prediction(NamedTuple):
    liftoff_s: float
    catch_up_deg: float
    candidates: int
    source: str
    band_s: float


@dataclass(frozen=True)
class Launch:
    """A flown launch and its one in-plane event. ``name`` is the vehicle's, as the file has it."""

    name: str
    vehicle: Vehicle
    liftoff_s: float
    events: Events
    profile: str | None = None

    @property
    def direction(self) -> str:
        return str(DIRECTIONS[self.events.crossings.sense[0]])

    @property
    def inclination_deg(self) -> float:
        return math.degrees(self.events.inclination_rad[0])

    @property
    def reach_deg(self) -> float:
        """How far in inclination its lead may be taken to hold."""
        wide = _SUN_SYNCHRONOUS_DEG.contains(self.inclination_deg)
        return _SUN_SYNCHRONOUS_REACH_DEG if wide else FIT_REACH_DEG

    @cached_property
    def own(self) -> Leads:
        return leads_of(self.events, self.vehicle, self.profile)

    @cached_property
    def fits(self) -> tuple[Fit, ...]:
        """The vehicle's fits that count for it, as in planning."""
        return tuple(compress(self.vehicle.fits, self.own.used[:, 0]))

    @property
    def phase_deg(self) -> float:
        """How far ahead its target was at the liftoff."""
        return math.degrees(signed_rad(self.events.phase_at_rad(floats([self.liftoff_s])))[0])

    def predict(self, lead_s: float | None = None, phase_deg: float | None = None) -> Prediction:
        """The planner's time nearest to the flown one, by the vehicle's own lead or a given one."""
        events, source = self.events, "fitted" if self.fits else "ascent"
        if np.isfinite(self.own.phase_deg[0]) and lead_s is None:
            own = plan_liftoffs(events, self.vehicle, profile=self.profile)
            if own.source[:1].tolist() == ["phase"]:
                return Prediction(
                    own.liftoff_s[0], self.own.phase_deg[0], 1, "phase", own.scatter_s[0]
                )
        lead_s = float(self.own.lead_s[0]) if lead_s is None else lead_s
        band_s = math.hypot(self.own.scatter_s[0], uncertainty_s(events)[0])
        if phase_deg is not None:
            time_s = set_phase_s(events, events.crossings.utc_s + lead_s, floats([phase_deg]))[0]
            return Prediction(time_s, phase_deg, 1, "phase", band_s)
        first, lap = catch_up_angles_rad(events, floats([lead_s]))
        angles = laps_in_range(first[0], lap[0], self.vehicle.catch_up_deg)
        times = (
            events.crossings.utc_s
            + lead_s
            + np.nan_to_num(events.seconds_per_catch_up_rad * angles)
        )
        times = np.add.outer(self._ends_s, times).ravel()
        nearest = int(np.argmin(np.abs(times - self.liftoff_s)))
        catch_up_deg = math.degrees(angles[nearest % len(angles)])
        return Prediction(float(times[nearest]), catch_up_deg, len(angles), source, band_s)

    @cached_property
    def leads_s(self) -> Array:
        """The lead that it flew, for each catch-up angle and window's end that it may have had."""
        leads_s = flown_leads_s(self.events, self.liftoff_s, self.vehicle.catch_up_deg)
        return np.add.outer(-self._ends_s, leads_s).ravel()

    @property
    def _ends_s(self) -> Array:
        return floats([0, *filter(None, [self.vehicle.window_s])])


def same_kind(a: Launch, b: Launch) -> bool:
    """Of one geometry and profile, and in the years of the same fits."""
    apart_deg = math.degrees(angle_between_rad(a.events.pad.fixed, b.events.pad.fixed))
    near = apart_deg <= FIT_REACH_DEG and abs(a.inclination_deg - b.inclination_deg) <= a.reach_deg
    alike = (a.name, a.profile, a.fits) == (b.name, b.profile, b.fits)
    return alike and a.direction == b.direction and (near or bool(a.fits))


def left_out_error_s(launch: Launch, launches: Sequence[Launch]) -> float:
    """The error of a launch that had no part in its own lead; NaN where no other is like it."""
    peers = [other for other in launches if other is not launch and same_kind(other, launch)]
    if not peers:
        return math.nan if launch.fits else launch.predict().liftoff_s - launch.liftoff_s
    phase_deg = fit_phase_deg(peers) if launch.predict().source == "phase" else None
    return launch.predict(fit_lead(peers), phase_deg).liftoff_s - launch.liftoff_s


def fit_phase_deg(launches: Sequence[Launch]) -> float:
    return float(np.median([launch.phase_deg for launch in launches]))


def fit_lead(launches: Sequence[Launch]) -> float:
    """The median lead, which a few launches late in their windows do not move.

    A launch that two catch-up angles fit takes the one nearer to the others.
    """
    lead_s = float(np.median([launch.leads_s.mean() for launch in launches]))
    if launches[0].vehicle.window_s:  # the opening that most of them share; the later, of equals
        tried = np.sort(np.concatenate([launch.leads_s for launch in launches]))[::-1]
        misses = sum(np.abs(np.subtract.outer(tried, x.leads_s)).min(axis=1) for x in launches)
        lead_s = float(tried[np.argmin(np.round(misses, 6))])
    for _ in range(3):
        nearest = [x.leads_s[np.argmin(np.abs(x.leads_s - lead_s))] for x in launches]
        lead_s = float(np.median(nearest))
    return lead_s


def fit_scatter_s(launches: Sequence[Launch], profiled: int = 0) -> float:
    """A 90% band for the next launch: from errors left out of the fit, or Student's t for few.

    A vehicle's profiles scatter alike, so all its ``profiled`` launches count toward that t.
    """
    count = len(launches)
    if count < 2:
        return launches[0].vehicle.scatter_s
    errors = [
        launch.predict(fit_lead([x for x in launches if x is not launch])).liftoff_s
        - launch.liftoff_s
        for launch in launches
    ]
    if count >= 10:
        return max(float(np.percentile(np.abs(errors), 90)), _LEAST_SCATTER_S)
    spread_s = math.sqrt(np.mean(np.square(errors)))
    count = max(count, profiled * bool(launches[0].profile))
    widest_s = max(launches[0].vehicle.scatter_s, *np.abs(errors))
    return float(np.clip(stats.t.ppf(0.95, count - 1) * spread_s, _LEAST_SCATTER_S, widest_s))


def _with_flown_range(groups: Sequence[Sequence[Launch]]) -> list[list[Launch]]:
    """The launches, with their vehicle's range of catch-up angles widened to hold them all.

    A launch just outside the range would otherwise be taken for one a whole lap away.
    """

    def ranged(low: float, high: float) -> list[list[Launch]]:
        vehicle = groups[0][0].vehicle.model_copy(update={"catch_up_deg": Interval(low, high)})
        return [[replace(launch, vehicle=vehicle) for launch in group] for group in groups]

    low, high = groups[0][0].vehicle.catch_up_deg
    fitted = [(group, fit_lead(group)) for group in ranged(low - _SLACK_DEG, high + _SLACK_DEG)]
    angles = [launch.predict(lead_s).catch_up_deg for group, lead_s in fitted for launch in group]
    if not (angles := [angle for angle in angles if math.isfinite(angle)]):
        return ranged(low, high)
    return ranged(min(low, math.floor(min(angles)) - 5), max(high, math.ceil(max(angles)) + 5))


def fit_text(groups: Sequence[Sequence[Launch]]) -> str:
    """One vehicle as TOML, with a fit for each group of launches of like geometry."""
    groups = _with_flown_range(groups)
    first = groups[0][0]
    table, vehicle = f"vehicles.{toml_string(first.name)}", first.vehicle
    values = {name: getattr(vehicle, name) for name in _KEPT}
    lines = [
        f"[{table}]",
        *(f"{name} = {value:g}" for name, value in values.items() if value is not None),
        f'steering = "{vehicle.steering}"',
        f'catch_up_deg = "{vehicle.catch_up_deg}"',
    ]
    profiled = sum(bool(launch.profile) for launches in groups for launch in launches)
    for launches in groups:
        lines += ["", f"[[{table}.fits]]", *_fit_lines(launches, profiled)]
    return "\n".join(lines) + "\n"


def _fit_lines(launches: Sequence[Launch], profiled: int) -> Iterator[str]:
    """A fit keeps the years of those that it replaces."""
    first, site = launches[0], launches[0].events.pad.site
    if first.profile:
        yield f"profile = {toml_string(first.profile)}"
    yield f"latitude_deg = {site.latitude_deg:.4f}"
    yield f"longitude_deg = {site.longitude_deg:.4f}"
    yield f"inclination_deg = {np.median([x.inclination_deg for x in launches]):.2f}"
    if first.reach_deg != FIT_REACH_DEG:
        yield f"inclination_reach_deg = {first.reach_deg:g}"
    yield f'direction = "{first.direction}"'
    for name, pick in (("since", max), ("until", min)):
        if times := [getattr(fit, name) for fit in first.fits if getattr(fit, name)]:
            yield f"{name} = {pick(times):%Y-%m-%dT%H:%M:%SZ}".replace("T00:00:00Z", "")
    yield f"lead_s = {fit_lead(launches):.1f}"
    yield f"scatter_s = {fit_scatter_s(launches, profiled):.0f}"
    if np.isfinite(first.own.phase_deg[0]):
        yield f"phase_deg = {fit_phase_deg(launches):.2f}"
    yield f"flights = {len(launches)}"
