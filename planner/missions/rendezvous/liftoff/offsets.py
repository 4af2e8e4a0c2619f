"""The liftoff offset, or lead: the liftoff less the in-plane time, with nothing to catch up."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.launch.fits import UNFITTED_SCATTER_S, Leads
from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.plane.adamo import direction_names
from planner.missions.rendezvous.plane.geometry import CrossingGeometry
from planner.numerics.arrays import Array


class AnchoredOffset(NamedTuple):
    """The lead that one published liftoff implies, its 90% uncertainty, and its pass's sense."""

    lead_s: float
    scatter_s: float
    sense: int


@dataclass(frozen=True)
class LiftoffOffsets:
    """For each of n crossings.

    Attributes:
        scatter_s: The lead's 90% uncertainty.
        set_phase_deg: The phase angle at which the vehicle leaves, if it keeps to one; or NaN.
        source: Where the lead is from: ``ascent``, ``fitted`` or ``anchor``.
        profile: The profiles whose fits it stands for, with ``/`` between them; or None.
    """

    lead_s: Array
    scatter_s: Array
    set_phase_deg: Array
    source: NDArray[np.str_]
    profile: NDArray[np.object_]


def vehicle_leads(
    geometry: CrossingGeometry, vehicle: Vehicle | None, profile: str | None
) -> Leads:
    """The fitted leads where they hold, and elsewhere the ascent's. With no vehicle, zero."""
    if vehicle is None:
        count = len(geometry.crossings)
        return Leads(
            lead_s=np.zeros(count),
            scatter_s=np.full(count, UNFITTED_SCATTER_S),
            phase_deg=np.full(count, np.nan),
            used=np.zeros((0, count), bool),
        )
    inclination_deg = np.degrees(geometry.inclination_rad)
    direction = direction_names(geometry.crossings.sense)
    return vehicle.leads(geometry.pad, inclination_deg, direction, geometry.utc_s, profile)


def liftoff_offsets(
    geometry: CrossingGeometry,
    vehicle: Vehicle | None,
    profile: str | None,
    anchor: AnchoredOffset | None,
) -> LiftoffOffsets:
    """The vehicle's leads, with an anchor's in their place where it is the better evidence.

    A pass in the other direction than the anchor's may be flown in another way. So it keeps its
    fit if it has one, and otherwise takes the anchor's lead but not its small scatter.
    """
    leads = vehicle_leads(geometry, vehicle, profile)
    fitted = leads.used.any(axis=0)
    source = np.where(fitted, "fitted", "ascent")
    profiles = leads.profiles(vehicle.fits if vehicle else ())
    if anchor is None:
        return LiftoffOffsets(leads.lead_s, leads.scatter_s, leads.phase_deg, source, profiles)

    same_sense = geometry.crossings.sense == anchor.sense
    anchored = same_sense | ~fitted
    profiles[anchored] = None
    return LiftoffOffsets(
        lead_s=np.where(anchored, anchor.lead_s, leads.lead_s),
        scatter_s=np.where(same_sense, anchor.scatter_s, leads.scatter_s),
        set_phase_deg=np.where(anchored, np.nan, leads.phase_deg),
        source=np.where(anchored, "anchor", source),
        profile=profiles,
    )
