"""The catch-up angle: the phase angle at liftoff, plus any whole phasing revolutions.

The chaser flies lower than its target until it has made that angle up, and its node drifts
meanwhile. So it lifts off k seconds later for each radian, into Adamo's phantom plane: the one that
will have drifted into the target's by then. Arrays have shape (n,), for n crossings.
"""

from typing import NamedTuple

import numpy as np

from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.plane.geometry import CrossingGeometry
from planner.numerics.angles import TAU, signed_rad
from planner.numerics.arrays import Array, floats
from planner.requests.fields import Interval

# With no vehicle: one revolution's worth, from a target that is a little behind the pad.
_ANY_CATCH_UP_DEG = Interval(-20, 340)
# More than a vehicle's range of catch-up angles can hold, which is ±3600°.
_MOST_REVOLUTIONS = 12
# Each step leaves about ω/n of the error: a fifteenth, in a low Earth orbit.
_SET_PHASE_STEPS = 6


class CatchUpAngles(NamedTuple):
    """The angles that are possible at each crossing: ``first_rad + j × spacing_rad``, j whole.

    They are NaN for a bare plane, which has no target to catch up with.
    """

    first_rad: Array
    spacing_rad: Array


def catch_up_range_deg(vehicle: Vehicle | None) -> Interval:
    return vehicle.catch_up_deg if vehicle else _ANY_CATCH_UP_DEG


def catch_up_angles(geometry: CrossingGeometry, lead_s: Array) -> CatchUpAngles:
    """The catch-up angle φ is the phase at liftoff, and the liftoff depends on φ.

    With the phase θ at the in-plane time and the target's mean motion n, it is derived here as

        φ = θ + n (lead + k φ) + 2πj,   so   φ = (θ + n lead + 2πj) / (1 - n k)

    For a prograde target k is positive, and the angles are a little over a revolution apart.
    """
    feedback = 1 - geometry.mean_motion_rad_s * geometry.seconds_per_catch_up_rad
    phase_at_lead_rad = geometry.mean_phase_rad + geometry.mean_motion_rad_s * lead_s
    return CatchUpAngles(first_rad=phase_at_lead_rad / feedback, spacing_rad=TAU / feedback)


def phantom_plane_delay_s(seconds_per_catch_up_rad: Array | float, catch_up_rad: Array) -> Array:
    """k φ, or zero for a bare plane."""
    return np.nan_to_num(seconds_per_catch_up_rad * catch_up_rad)


def angles_in_range_rad(angle_rad: float, spacing_rad: float, range_deg: Interval) -> Array:
    """The angle with whole spacings added, where that is in a range; failing any, nearest to it."""
    if np.isnan(angle_rad):
        return floats([np.nan])
    angles_rad = angle_rad + spacing_rad * np.arange(-_MOST_REVOLUTIONS, _MOST_REVOLUTIONS + 1)
    below_rad = np.radians(range_deg.low) - angles_rad
    above_rad = angles_rad - np.radians(range_deg.high)
    outside_rad = np.maximum(np.maximum(below_rad, above_rad), 0)
    return floats(angles_rad[outside_rad == outside_rad.min()])


def implied_leads_s(geometry: CrossingGeometry, liftoff_s: float, range_deg: Interval) -> Array:
    """For one crossing: the lead of a known liftoff, for each catch-up angle that it may have had.

    lead = Δt - k φ,   φ = θ + n Δt + 2πj,   Δt = liftoff - in-plane time
    """
    after_crossing_s = liftoff_s - geometry.utc_s[0]
    phase_rad = geometry.mean_phase_rad[0] + geometry.mean_motion_rad_s[0] * after_crossing_s
    catch_up_rad = angles_in_range_rad(phase_rad, TAU, range_deg)
    delay_s = phantom_plane_delay_s(geometry.seconds_per_catch_up_rad[0], catch_up_rad)
    return floats(after_crossing_s - delay_s)


def time_of_phase_s(geometry: CrossingGeometry, near_s: Array, phase_deg: Array) -> Array:
    """When, within half an orbit of a time, the target is a given angle ahead of the pad.

        t ← t - (θ(t) - θ_wanted) / n

    It is NaN where no angle is given, and for a bare plane.
    """
    found_s = np.full_like(near_s, np.nan)
    rows = np.flatnonzero(np.isfinite(phase_deg) & np.isfinite(geometry.phase_rad))
    if not len(rows):
        return found_s
    with_phase = geometry[rows]
    wanted_rad = np.radians(phase_deg[rows])
    utc_s = near_s[rows]
    for _ in range(_SET_PHASE_STEPS):
        excess_rad = signed_rad(with_phase.phase_at_rad(utc_s) - wanted_rad)
        utc_s = utc_s - excess_rad / with_phase.mean_motion_rad_s
    found_s[rows] = utc_s
    return found_s
