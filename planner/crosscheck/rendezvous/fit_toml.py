"""``compare flown --fit``: fitted leads, written as the tables of a ``vehicles.toml``."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from planner.crosscheck.rendezvous import lead_fit
from planner.crosscheck.rendezvous.lead_fit import LaunchGroup
from planner.crosscheck.rendezvous.matched_launch import MatchedLaunch
from planner.formats.toml import toml_string
from planner.launch.fits import FIT_REACH_DEG
from planner.launch.vehicles import Vehicle


def fitted_vehicles_toml(launches: Sequence[MatchedLaunch]) -> str:
    """Each vehicle, with a fit for each kind of its launches. A closest approach is not fitted."""
    by_vehicle: dict[str, list[MatchedLaunch]] = defaultdict(list)
    for launch in launches:
        if launch.direction != "closest":
            by_vehicle[launch.vehicle_name].append(launch)
    return "\n".join(_vehicle_toml(name, own) for name, own in by_vehicle.items())


def _vehicle_toml(name: str, launches: Sequence[MatchedLaunch]) -> str:
    groups = lead_fit.with_flown_range(lead_fit.grouped_by_kind(launches))
    profiled_count = len([launch for launch in launches if launch.profile])
    table = f"vehicles.{toml_string(name)}"
    lines = [f"[{table}]", *_vehicle_lines(groups[0][0].vehicle)]
    for group in groups:
        lines += ["", f"[[{table}.fits]]", *_fit_lines(group, profiled_count)]
    return "\n".join(lines) + "\n"


def _vehicle_lines(vehicle: Vehicle) -> Iterator[str]:
    yield f"ascent_s = {vehicle.ascent_s:g}"
    yield f"downrange_deg = {vehicle.downrange_deg:g}"
    yield f"parking_km = {vehicle.parking_km:g}"
    yield f"steering_m_s = {vehicle.steering_m_s:g}"
    if vehicle.window_s is not None:
        yield f"window_s = {vehicle.window_s:g}"
    yield f'steering = "{vehicle.steering}"'
    yield f'catch_up_deg = "{vehicle.catch_up_deg}"'


def _fit_lines(group: LaunchGroup, profiled_count: int) -> Iterator[str]:
    first = group[0]
    site = first.geometry.pad.site
    if first.profile:
        yield f"profile = {toml_string(first.profile)}"
    yield f"latitude_deg = {site.latitude_deg:.4f}"
    yield f"longitude_deg = {site.longitude_deg:.4f}"
    yield f"inclination_deg = {np.median([launch.inclination_deg for launch in group]):.2f}"
    reach_deg = lead_fit.inclination_reach_deg(first)
    if reach_deg != FIT_REACH_DEG:
        yield f"inclination_reach_deg = {reach_deg:g}"
    yield f'direction = "{first.direction}"'

    # A fit keeps to the years of all those that it replaces.
    beginnings = [fit.since for fit in first.fits if fit.since]
    if beginnings:
        yield f"since = {_toml_time(max(beginnings))}"
    ends = [fit.until for fit in first.fits if fit.until]
    if ends:
        yield f"until = {_toml_time(min(ends))}"

    yield f"lead_s = {lead_fit.fit_lead_s(group):.1f}"
    yield f"scatter_s = {lead_fit.fit_scatter_s(group, profiled_count):.0f}"
    if first.has_set_phase:
        yield f"phase_deg = {lead_fit.fit_phase_deg(group):.2f}"
    yield f"flights = {len(group)}"


def _toml_time(time: datetime) -> str:
    """At midnight, the date alone."""
    return f"{time:%Y-%m-%dT%H:%M:%SZ}".removesuffix("T00:00:00Z")
