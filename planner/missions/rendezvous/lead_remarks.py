"""What an answer says about its leads and its vehicle."""

import numpy as np

from planner.astro.conics import Conic
from planner.errors import counted
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.liftoff import PHASE_KNOWN_DAYS, leads_of
from planner.missions.rendezvous.opportunities import LaunchTimes
from planner.missions.rendezvous.request import InPlaneRequest
from planner.sky.bodies import EARTH

_ORIGINS = {
    "fitted": "fitted to its flights",
    "ascent": "from its ascent",
    "anchor": "from the anchor. A day with one lap more or less to catch up moves by minutes",
    "phase": "as it leaves at a set phase",
}


def lead_notes(found: LaunchTimes, vehicle: Vehicle | None) -> list[str]:
    passes: dict[str, dict[str, None]] = {}
    names = "lead_source", "lead_s", "profile", "direction"
    for source, lead_s, profile, direction in zip(*(found[name] for name in names), strict=True):
        lead = f"{lead_s:+.0f} s, {_ORIGINS[source]}{f' ({profile})' if profile else ''}"
        passes.setdefault(lead, {})[direction] = None
    whose = f" of {vehicle.name}" if vehicle else ""
    notes = [f"Lead{whose}, {' and '.join(ways)}: {lead}." for lead, ways in passes.items()]
    twice = len(np.unique(found.event)) < len(found.event)
    return notes + ["Two rows for one pass are a fast and a slow rendezvous."] * twice


def vehicle_warnings(found: LaunchTimes, vehicle: Vehicle, request: InPlaneRequest) -> list[str]:
    body, (position, velocity) = found.events.pad.body, found.events.state
    orbit = Conic.from_state(body.mu_km3_s2, position[found.event], velocity[found.event])
    phased = np.isfinite(found["catch_up_deg"])
    unlike = (orbit.eccentricity > 0.05) | (orbit.periapsis_km > 1.25 * body.radius_km)
    mixed = next((name for name in found["profile"] if name and "/" in name), "")
    other = (found["profile"] != request.profile) & (found["lead_source"] == "fitted")
    sets_phase = np.isfinite(
        leads_of(found.events, vehicle, request.profile).phase_deg[found.event]
    )
    cases = [
        (
            mixed and not request.profile,
            f"{vehicle.name}'s lead depends on its profile: {mixed.replace('/', ', ')}. The band "
            "covers them all, and --profile narrows it.",
        ),
        (
            request.profile and other.any(),
            f"No fit of the {request.profile} profile holds for {counted(other.sum(), 'row')}, so "
            "the vehicle's others were used.",
        ),
        (
            np.any(sets_phase & (found["lead_source"] != "anchor")),
            f"{vehicle.name} leaves when its target is at a set phase, which "
            f"{counted(np.sum(found['lead_source'] == 'phase'), 'row')} can use. That needs "
            f"elements under {PHASE_KNOWN_DAYS} days old, and from after the target's phasing "
            "burns. Other rows are as if it had been moved to suit them.",
        ),
        (
            found.unphased,
            f"Left out {counted(found.unphased, 'crossing')}: "
            f"no catch-up angle lay in {vehicle.name}'s "
            f"range of {vehicle.catch_up_deg}°.",
        ),
        (
            np.isnat(found["open"]).any(),
            f"Rows without open and close have no edges: the plane is either never, or always, "
            f"within {vehicle.name}'s steering budget of {vehicle.steering_m_s:g} m/s.",
        ),
        (
            np.any(phased & unlike),
            "The catch-up term assumes a low, nearly circular target orbit, "
            "and is rough for this one.",
        ),
        (
            request.model == "osculating",
            "Leads and window edges refer to the mean plane, which has no short-period terms.",
        ),
        (
            body is not EARTH,
            f"{vehicle.name}'s ascent is taken to be one from {body.name.title()}.",
        ),
    ]
    return [message for applies, message in cases if applies]
