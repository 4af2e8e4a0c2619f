"""What kept a burn from the orbit that was asked for: the fault conditions of section 2.4."""

from enum import Flag, auto

import numpy as np

from planner.missions.injection.burn import ECCENTRICITY_TOLERANCE, InjectionBurn

_DELTA_V_TOLERANCE_KM_S = 1e-5
_AZIMUTH_TOLERANCE_RAD = 1e-6


class LimitingFactor(Flag):
    """Any number of these can hold at once."""

    ALREADY_DESCENDING = auto()
    SLEW_ENDS_AFTER_APOGEE = auto()
    NO_PERIGEE_INJECTION = auto()
    INCLINATION_BELOW_LATITUDE = auto()
    ENERGY_FOR_INCLINATION = auto()
    ENERGY_FOR_ECCENTRICITY = auto()
    EXCESS_ENERGY = auto()


def limiting_factors(burn: InjectionBurn) -> list[LimitingFactor]:
    """Those of each of n burns. One that meets both requirements has the empty flag."""
    coast = burn.coast
    problem = burn.problem
    misses_inclination = ~burn.meets("inclination")
    misses_eccentricity = ~burn.meets("eccentricity")
    misses = misses_inclination | misses_eccentricity

    descending = coast.apogee_s < 0
    slews_past_apogee = ~descending & (coast.highest_impulse_s > coast.apogee_s)
    below_latitude = burn.at_perigee & problem.inclination_is_below_latitude(burn.state)
    turn_is_complete = ~misses_inclination | (burn.azimuth_error_rad < _AZIMUTH_TOLERANCE_RAD)

    deficit_km_s = problem.delta_v_deficit_km_s(burn.state)
    too_eccentric = burn.orbit.eccentricity > problem.eccentricity + ECCENTRICITY_TOLERANCE
    has_excess = burn.at_perigee & (too_eccentric | (deficit_km_s < -_DELTA_V_TOLERANCE_KM_S))
    lacks_energy = burn.at_perigee & ~has_excess & (deficit_km_s > _DELTA_V_TOLERANCE_KM_S)

    flags = np.zeros(len(coast), int)
    flags[misses & descending] |= LimitingFactor.ALREADY_DESCENDING.value
    flags[misses & slews_past_apogee] |= LimitingFactor.SLEW_ENDS_AFTER_APOGEE.value
    flags[~burn.at_perigee] |= LimitingFactor.NO_PERIGEE_INJECTION.value
    flags[misses_inclination & below_latitude] |= LimitingFactor.INCLINATION_BELOW_LATITUDE.value
    flags[lacks_energy & ~turn_is_complete] |= LimitingFactor.ENERGY_FOR_INCLINATION.value
    flags[lacks_energy & misses_eccentricity] |= LimitingFactor.ENERGY_FOR_ECCENTRICITY.value
    flags[misses & has_excess] |= LimitingFactor.EXCESS_ENERGY.value
    return [LimitingFactor(value) for value in flags.tolist()]
