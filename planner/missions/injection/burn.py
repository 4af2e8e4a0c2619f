"""The best impulse at a given time of the coast, and the orbit that it gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.missions.injection.impulse import InjectionProblem, InjectionVelocity, Requirement
from planner.missions.injection.suborbital import CoastState, SuborbitalCoast
from planner.numerics.arrays import Array, Mask
from planner.numerics.vectors import unit
from planner.sky.bodies import EARTH

# A requirement counts as met within these, which are about the last digit that a table shows.
INCLINATION_TOLERANCE_RAD = 2e-6
ECCENTRICITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class InjectionBurn:
    """Impulses on n coasts. ``time_s`` has shape (n,) or (m, n), and so has every number here."""

    coast: SuborbitalCoast
    problem: InjectionProblem
    time_s: Array

    @cached_property
    def state(self) -> CoastState:
        """Just before the impulse."""
        return self.coast.state_at(self.time_s)

    @cached_property
    def injection(self) -> InjectionVelocity:
        return self.problem.best_velocity(self.state)

    @cached_property
    def impulse_km_s(self) -> Array:
        return self.problem.impulse_km_s(self.state, self.injection)

    @property
    def thrust_direction(self) -> Array:
        return unit(self.impulse_km_s)

    @cached_property
    def orbit(self) -> Conic:
        velocity_km_s = self.state.velocity_km_s + self.impulse_km_s
        return Conic.from_state(EARTH.mu_km3_s2, self.state.position_km, velocity_km_s)

    @cached_property
    def inclination_rad(self) -> Array:
        return planes.inclination_rad(self.orbit.normal)

    @cached_property
    def at_perigee(self) -> Mask:
        """Whether the injection is horizontal, and at no less than the circular speed."""
        least_km_s = self.state.perigee_speed_km_s(-ECCENTRICITY_TOLERANCE)
        is_horizontal = self.problem.can_inject_horizontally(self.state)
        return is_horizontal & (self.injection.speed_km_s > least_km_s)

    @property
    def azimuth_error_rad(self) -> Array:
        """How far the azimuth is from that which comes nearest to the inclination."""
        required_rad = self.problem.required_azimuth_change_rad(self.state)
        return np.abs(self.injection.azimuth_change_rad - required_rad)

    def error_in_tolerances(self, requirement: Requirement) -> Array:
        """How far the orbit is from a requirement, in units of its tolerance."""
        if requirement == "inclination":
            error_rad = self.inclination_rad - self.problem.inclination_rad
            return np.abs(error_rad) / INCLINATION_TOLERANCE_RAD
        error = self.orbit.eccentricity - self.problem.eccentricity
        return np.abs(error) / ECCENTRICITY_TOLERANCE

    def meets(self, requirement: Requirement) -> Mask:
        """Only an injection at perigee can meet a requirement."""
        return self.at_perigee & (self.error_in_tolerances(requirement) <= 1)

    @property
    def meets_both(self) -> Mask:
        return self.meets("inclination") & self.meets("eccentricity")
