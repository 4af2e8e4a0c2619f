"""The inclinations and eccentricities that a stage can reach by injecting at perigee."""

from typing import NamedTuple

import numpy as np

from planner.missions.injection.burn import InjectionBurn
from planner.numerics.angles import arccos
from planner.numerics.arrays import Array, floats

_TIMES = 3000
_THRUST_ANGLES = 301
_INCLINATIONS = 151


class OrbitEnvelope(NamedTuple):
    """Even steps of inclination, with the range of eccentricity at each; NaN for none."""

    inclination_deg: Array
    least_eccentricity: Array
    greatest_eccentricity: Array


def reachable_orbits(burn: InjectionBurn) -> OrbitEnvelope:
    """Tries every time of one coast, and every angle α of Δv_h from straight ahead.

        V² = (v_θ + Δv_h cos α)² + (Δv_h sin α)²,   tan ΔAz = Δv_h sin α / (v_θ + Δv_h cos α)
        e = V²/V_circular² - 1,   cos i = cos δ sin(Az + ΔAz)

    The widest α is that which leaves a circular orbit. Arrays have shape (times, angles).
    """
    coast = burn.coast
    state = coast.state_at(np.linspace([coast.earliest_impulse_s], coast.latest_impulse_s, _TIMES))
    delta_v = burn.problem.horizontal_delta_v_km_s(state)
    transverse = state.transverse_km_s
    circular = state.circular_speed_km_s
    with np.errstate(invalid="ignore", divide="ignore"):
        widest_rad = arccos((circular**2 - transverse**2 - delta_v**2) / (2 * transverse * delta_v))
    thrust_angle_rad = widest_rad * np.linspace(-1, 1, _THRUST_ANGLES)

    forward = transverse + delta_v * np.cos(thrust_angle_rad)
    right = delta_v * np.sin(thrust_angle_rad)
    azimuth_rad = state.azimuth_rad + np.arctan2(right, forward)
    inclination_deg = np.degrees(arccos(np.cos(state.declination_rad) * np.sin(azimuth_rad)))
    eccentricity = (forward**2 + right**2) / circular**2 - 1
    at_perigee = (eccentricity > -1e-9) & (delta_v > 0)
    return _outline(inclination_deg[at_perigee], np.maximum(eccentricity[at_perigee], 0))


def _outline(inclination_deg: Array, eccentricity: Array) -> OrbitEnvelope:
    least = np.full(_INCLINATIONS, np.nan)
    greatest = np.full(_INCLINATIONS, np.nan)
    if len(inclination_deg) == 0:
        return OrbitEnvelope(np.full(_INCLINATIONS, np.nan), least, greatest)

    highest_deg = inclination_deg.max() + 1e-9  # so that the bins have a width
    centres_deg = np.linspace(inclination_deg.min(), highest_deg, _INCLINATIONS)
    width_deg = centres_deg[1] - centres_deg[0]
    bins = np.rint((inclination_deg - centres_deg[0]) / width_deg).astype(int)
    np.fmin.at(least, bins, eccentricity)
    np.fmax.at(greatest, bins, eccentricity)
    return OrbitEnvelope(floats(centres_deg), least, greatest)
