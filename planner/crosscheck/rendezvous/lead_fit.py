"""Fitting a vehicle's lead, or liftoff offset, to its flown launches."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from scipy import stats

from planner.crosscheck.rendezvous.matched_launch import MatchedLaunch
from planner.launch.fits import FIT_REACH_DEG
from planner.numerics.vectors import angle_between_rad
from planner.requests.fields import Interval

LaunchGroup: TypeAlias = Sequence[MatchedLaunch]
"""Launches of one kind, which share a fit."""

# Sun-synchronous orbits differ in inclination with their height, and are flown alike.
_SUN_SYNCHRONOUS_DEG = Interval(96, 101)
_SUN_SYNCHRONOUS_REACH_DEG = 2.0

_MEDIAN_PASSES = 3
_LEAST_SCATTER_S = 10.0
_LEAST_LAUNCHES_FOR_PERCENTILE = 10
# How far outside a vehicle's range a catch-up angle is sought, and the room left round those found.
_RANGE_SLACK_DEG = 30.0
_RANGE_MARGIN_DEG = 5


def inclination_reach_deg(launch: MatchedLaunch) -> float:
    """How far in inclination a launch's lead may be taken to hold."""
    if _SUN_SYNCHRONOUS_DEG.contains(launch.inclination_deg):
        return _SUN_SYNCHRONOUS_REACH_DEG
    return FIT_REACH_DEG


def same_kind(first: MatchedLaunch, second: MatchedLaunch) -> bool:
    """Of one vehicle, profile and direction; and under the same fits, or else of like geometry."""
    if first.vehicle_name != second.vehicle_name or first.profile != second.profile:
        return False
    if first.direction != second.direction or first.fits != second.fits:
        return False
    if first.fits:
        return True
    pads_apart_rad = angle_between_rad(first.geometry.pad.fixed, second.geometry.pad.fixed)
    inclinations_apart_deg = abs(first.inclination_deg - second.inclination_deg)
    return math.degrees(
        pads_apart_rad
    ) <= FIT_REACH_DEG and inclinations_apart_deg <= inclination_reach_deg(first)


def grouped_by_kind(launches: Sequence[MatchedLaunch]) -> list[LaunchGroup]:
    """Each launch joins the first group whose first launch is of its kind."""
    groups: list[list[MatchedLaunch]] = []
    for launch in launches:
        for group in groups:
            if same_kind(group[0], launch):
                group.append(launch)
                break
        else:
            groups.append([launch])
    return list(groups)


def left_out_error_s(launch: MatchedLaunch, launches: Sequence[MatchedLaunch]) -> float:
    """The error of a launch that had no part in its own lead.

    With no other of its kind, it is that of the ascent's lead; or NaN if the vehicle has a fit,
    which may have come from this very launch.
    """
    peers = [other for other in launches if other is not launch and same_kind(other, launch)]
    if not peers:
        return math.nan if launch.fits else launch.error_s(launch.predict())
    lead_s = fit_lead_s(peers)
    if launch.predict().source == "phase":
        return launch.error_s(launch.predict_by_phase(lead_s, fit_phase_deg(peers)))
    return launch.error_s(launch.predict_by_lead(lead_s))


def fit_phase_deg(group: LaunchGroup) -> float:
    return float(np.median([launch.phase_deg for launch in group]))


def fit_lead_s(group: LaunchGroup) -> float:
    """The median lead, which a few launches late in their windows do not move.

    A launch that implies several leads takes the one nearest to the others'.
    """
    if group[0].vehicle.window_s:
        lead_s = _most_shared_lead_s(group)
    else:
        lead_s = float(np.median([launch.implied_leads_s.mean() for launch in group]))
    for _ in range(_MEDIAN_PASSES):
        lead_s = float(np.median([_nearest_implied_lead_s(launch, lead_s) for launch in group]))
    return lead_s


def _nearest_implied_lead_s(launch: MatchedLaunch, lead_s: float) -> float:
    implied_s = launch.implied_leads_s
    return float(implied_s[np.argmin(np.abs(implied_s - lead_s))])


def _most_shared_lead_s(group: LaunchGroup) -> float:
    """The implied lead that all the launches come nearest to; the later, of equals."""
    latest_first_s = np.sort(np.concatenate([launch.implied_leads_s for launch in group]))[::-1]
    total_miss_s = np.zeros_like(latest_first_s)
    for launch in group:
        misses_s = np.abs(np.subtract.outer(latest_first_s, launch.implied_leads_s))
        total_miss_s += misses_s.min(axis=1)
    return float(latest_first_s[np.argmin(np.round(total_miss_s, 6))])


def fit_scatter_s(group: LaunchGroup, profiled_count: int = 0) -> float:
    """The 90% uncertainty of the next launch, from the errors of launches left out of the fit.

    With ten or more it is their 90th percentile. With N fewer than that, it is by Student's t:

        t(0.95, N - 1) × the root mean square error

    A vehicle's profiles scatter alike, so for a group with a profile, N is ``profiled_count``:
    the number of the vehicle's launches that have one.
    """
    vehicle = group[0].vehicle
    if len(group) < 2:
        return vehicle.scatter_s
    errors_s = []
    for launch in group:
        others = [other for other in group if other is not launch]
        errors_s.append(abs(launch.error_s(launch.predict_by_lead(fit_lead_s(others)))))
    if len(group) >= _LEAST_LAUNCHES_FOR_PERCENTILE:
        return max(float(np.percentile(errors_s, 90)), _LEAST_SCATTER_S)

    count = max(len(group), profiled_count) if group[0].profile else len(group)
    scatter_s = stats.t.ppf(0.95, count - 1) * math.sqrt(np.mean(np.square(errors_s)))
    widest_s = max(vehicle.scatter_s, *errors_s)
    return float(np.clip(scatter_s, _LEAST_SCATTER_S, widest_s))


def with_flown_range(groups: Sequence[LaunchGroup]) -> list[LaunchGroup]:
    """One vehicle's launches, with its range of catch-up angles widened to hold them all.

    A launch just outside the range would otherwise be taken for one a whole revolution away.
    """
    low_deg, high_deg = groups[0][0].vehicle.catch_up_deg
    slack_range_deg = Interval(low_deg - _RANGE_SLACK_DEG, high_deg + _RANGE_SLACK_DEG)
    for group in _with_range(groups, slack_range_deg):
        lead_s = fit_lead_s(group)
        for launch in group:
            flown_deg = launch.predict_by_lead(lead_s).catch_up_deg
            if math.isfinite(flown_deg):
                low_deg = min(low_deg, math.floor(flown_deg) - _RANGE_MARGIN_DEG)
                high_deg = max(high_deg, math.ceil(flown_deg) + _RANGE_MARGIN_DEG)
    return _with_range(groups, Interval(low_deg, high_deg))


def _with_range(groups: Sequence[LaunchGroup], range_deg: Interval) -> list[LaunchGroup]:
    vehicle = groups[0][0].vehicle.model_copy(update={"catch_up_deg": range_deg})
    return [[replace(launch, vehicle=vehicle) for launch in group] for group in groups]
