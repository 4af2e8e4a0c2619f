"""Adamo's iteration for the in-plane time, for n crossings at once.

Each starts from its orbit's reference time, and drops out of the arrays when it has converged.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous.plane.adamo import CLOSEST
from planner.missions.rendezvous.plane.crossings import Crossings, unknown_vectors
from planner.missions.rendezvous.plane.target_orbits import PlaneModel, TargetOrbits
from planner.numerics.arrays import Array, Index, Mask
from planner.numerics.vectors import cross, unit

CONVERGED_S = 1e-3
_MOST_STEPS = 16
# A step under half a millisecond rounds to nothing. The excess ends a cycle between two neighbours.
_LEAST_ROUNDED_STEP_S = 0.502 * CONVERGED_S
# A secant may at most double or halve Adamo's step.
_LEAST_SLOPE = 0.5
_MOST_SLOPE = 2.0


class Iterated(NamedTuple):
    """``sound`` says which converged, on a crossing or a closest approach as was expected."""

    crossings: Crossings
    sound: Mask


class FixedPoint(NamedTuple):
    """The paper's iteration.

    Attributes:
        cos_inclination: At the last step; NaN where it did not converge.
        estimates_s: The time that each step began from, of shape (n, steps); NaN after the last.
    """

    utc_s: Array
    cos_inclination: Array
    estimates_s: Array


def iterate(orbits: TargetOrbits, sense: Index, pad: Pad, plane_model: PlaneModel) -> Iterated:
    """The crossings nearest to the orbits' reference times."""
    if plane_model == "osculating":
        crossings, cos_inclination = _by_secants(orbits, sense, pad)
    else:
        utc_s, cos_inclination, _ = fixed_point(orbits, sense, pad, plane_model)
        crossings = _without_states(orbits, utc_s, sense)
    # A plane reaches the declination δ if |cos i| ≤ cos δ. NaN passes neither test.
    cos_declination = math.cos(pad.declination_rad)
    reaches = np.abs(cos_inclination) <= cos_declination
    falls_short = np.abs(cos_inclination) > cos_declination
    return Iterated(crossings, np.where(sense == CLOSEST, falls_short, reaches))


def correction_s(normal: Array, utc_s: Array, sense: Index, pad: Pad) -> Array:
    """The time until the site reaches a plane that stands still (Adamo, eq. 14 and 15).

        Δt = -Δλ / ω

    This is the result of ``adamo.step``, without the quantities that are only for display.
    """
    site_rad = pad.longitude_rad + pad.body.spin_rad(utc_s)
    shift_rad = planes.longitude_shift_rad(normal, site_rad, pad.declination_rad, sense)
    return -shift_rad / pad.body.spin_rate_rad_s


def fixed_point(
    orbits: TargetOrbits, sense: Index, pad: Pad, plane_model: PlaneModel
) -> FixedPoint:
    """t ← t + Δt(t), until Δt is under a millisecond."""
    utc_s = orbits.reference_s.copy()
    cos_inclination = np.full(len(orbits), np.nan)
    estimates_s = np.full((_MOST_STEPS, len(orbits)), np.nan)
    active = np.arange(len(orbits))
    for step in range(_MOST_STEPS):
        if not len(active):
            break
        estimate_s = utc_s[active]
        estimates_s[step, active] = estimate_s
        normal = orbits[active].normal(estimate_s, plane_model)
        step_s = correction_s(normal, estimate_s, sense[active], pad)
        utc_s[active] = estimate_s + step_s
        converged = np.abs(step_s) < CONVERGED_S
        cos_inclination[active[converged]] = normal[converged, 2]
        active = active[~converged]
    return FixedPoint(np.round(utc_s, 3), cos_inclination, estimates_s.T)


def _by_secants(orbits: TargetOrbits, sense: Index, pad: Pad) -> tuple[Crossings, Array]:
    """The crossings of the osculating plane, and cos i at each, or NaN where it did not converge.

        t ← t + Δt / s,   s = (Δt′ - Δt) / (t - t′)

    Primes mark the step before. Adamo's step takes the plane to stand still (s = 1), and the secant
    allows for its motion. That takes three propagations where the fixed point takes four or five.
    Estimates are whole milliseconds, so the last state is that of the crossing itself.
    """
    found = _without_states(orbits, np.round(orbits.reference_s, 3), sense)
    cos_inclination = np.full(len(orbits), np.nan)
    active = np.arange(len(orbits))
    estimate_s = found.utc_s.copy()
    previous_estimate_s = previous_adamo_step_s = np.empty(0)
    for step in range(_MOST_STEPS):
        position_km, velocity_km_s = orbits[active].state(estimate_s)
        normal = unit(cross(position_km, velocity_km_s))
        adamo_step_s = correction_s(normal, estimate_s, sense[active], pad)
        if step == 0:
            step_s = adamo_step_s
        else:
            slope = (previous_adamo_step_s - adamo_step_s) / (estimate_s - previous_estimate_s)
            step_s = adamo_step_s / np.minimum(np.maximum(slope, _LEAST_SLOPE), _MOST_SLOPE)

        moving = np.abs(step_s) > _LEAST_ROUNDED_STEP_S
        if not moving.all():
            converged = np.flatnonzero(~moving)
            rows = active[converged]
            cos_inclination[rows] = normal[converged, 2]
            found.known_position_km[rows] = position_km.take(converged, axis=0)
            found.known_velocity_km_s[rows] = velocity_km_s.take(converged, axis=0)
        active = active[moving]
        if not len(active):
            break

        previous_estimate_s = estimate_s[moving]
        previous_adamo_step_s = adamo_step_s[moving]
        estimate_s = np.round(previous_estimate_s + step_s[moving], 3)
        found.utc_s[active] = estimate_s
    return found, cos_inclination


def _without_states(orbits: TargetOrbits, utc_s: Array, sense: Index) -> Crossings:
    return Crossings(
        orbits=orbits,
        utc_s=utc_s,
        sense=sense,
        bracketed=np.zeros(len(orbits), bool),
        known_position_km=unknown_vectors(len(orbits)),
        known_velocity_km_s=unknown_vectors(len(orbits)),
    )
