"""What an impulse of a fixed size can do at one point of the coast (section 2.6).

The injection is horizontal, so part of the Δv cancels the radial velocity v_r (eq. 52). The rest,
Δv_h, closes a triangle in the horizontal plane with the transverse velocity v_θ and the injection
speed V, which lie the azimuth change ΔAz apart. Eq. 54 is that triangle's law of cosines:

    Δv_h² = Δv² - v_r² = V² + v_θ² - 2 V v_θ cos ΔAz

V sets the eccentricity and ΔAz the inclination, so at one point only one of them can be chosen.
Numbers have the shape (...) of the states, and vectors the shape (..., 3).
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from planner.missions.injection.suborbital import CoastState
from planner.numerics.angles import arccos, arcsin, signed_rad
from planner.numerics.arrays import Array, Mask, floats
from planner.numerics.vectors import scaled

Requirement: TypeAlias = Literal["inclination", "eccentricity"]

_ROUNDING = 1e-14


class InjectionVelocity(NamedTuple):
    """The horizontal velocity after the impulse. A positive azimuth change is to the right."""

    speed_km_s: Array
    azimuth_change_rad: Array


@dataclass(frozen=True)
class InjectionProblem:
    """The stage's Δv, the orbit that is wanted, and which requirement has priority."""

    delta_v_km_s: float
    inclination_rad: float
    eccentricity: float
    priority: Requirement

    def horizontal_delta_v_km_s(self, state: CoastState) -> Array:
        """Δv_h = √(Δv² - v_r²), or zero where the stage cannot cancel v_r."""
        return floats(np.sqrt(np.maximum(self.delta_v_km_s**2 - state.radial_km_s**2, 0)))

    def can_inject_horizontally(self, state: CoastState) -> Mask:
        return np.abs(state.radial_km_s) <= self.delta_v_km_s

    def inclination_is_below_latitude(self, state: CoastState) -> Mask:
        """Where no plane of the inclination holds the point: |cos i| > cos δ (eq. 46)."""
        cos_inclination = abs(np.cos(self.inclination_rad))
        return np.asarray(cos_inclination > np.cos(state.declination_rad) + _ROUNDING)

    def required_azimuth_change_rad(self, state: CoastState) -> Array:
        """The least ΔAz that gives the inclination, or comes nearest to it (tables 1 and 2).

            sin Az = cos i / cos δ

        Of the two azimuths, it takes the one that keeps the stage heading north, or south.
        """
        cos_declination = np.maximum(np.cos(state.declination_rad), 1e-12)  # zero over a pole
        northward_rad = arcsin(np.cos(self.inclination_rad) / cos_declination)
        azimuth_rad = np.where(state.heads_north, northward_rad, np.pi - northward_rad)
        return signed_rad(azimuth_rad - state.azimuth_rad)

    def delta_v_deficit_km_s(self, state: CoastState) -> Array:
        """The Δv that both requirements need, less that of the stage: eq. 54, solved for Δv.

        √(V² + v_θ² - 2 V v_θ cos ΔAz + v_r²) - Δv
        """
        speed = state.perigee_speed_km_s(self.eccentricity)
        transverse = state.transverse_km_s
        cos_change = np.cos(self.required_azimuth_change_rad(state))
        horizontal_squared = speed**2 + transverse**2 - 2 * speed * transverse * cos_change
        needed_km_s = np.sqrt(np.maximum(horizontal_squared, 0) + state.radial_km_s**2)
        return floats(needed_km_s - self.delta_v_km_s)

    def toward_inclination(self, state: CoastState, least_speed_km_s: Array) -> InjectionVelocity:
        """Turns toward the inclination, as far as leaves a least speed (eq. 55 and 56).

        V = v_θ cos ΔAz + √(Δv_h² - v_θ² sin² ΔAz),   where |sin ΔAz| ≤ Δv_h / v_θ
        """
        delta_v = self.horizontal_delta_v_km_s(state)
        transverse = state.transverse_km_s
        widest_rad = np.where(delta_v < transverse, arcsin(delta_v / transverse), np.pi)
        required_rad = self.required_azimuth_change_rad(state)
        change_rad = np.clip(required_rad, -widest_rad, widest_rad)
        discriminant = np.maximum(delta_v**2 - (transverse * np.sin(change_rad)) ** 2, 0)
        speed = transverse * np.cos(change_rad) + np.sqrt(discriminant)

        too_slow = speed < least_speed_km_s
        slowest = self.toward_speed(state, least_speed_km_s, required_rad)
        return InjectionVelocity(
            speed_km_s=np.where(too_slow, slowest.speed_km_s, speed),
            azimuth_change_rad=np.where(too_slow, slowest.azimuth_change_rad, change_rad),
        )

    def toward_speed(
        self, state: CoastState, wanted_km_s: Array, toward_rad: Array
    ) -> InjectionVelocity:
        """The nearest speed that can be had. The rest of the Δv turns to the side of an angle.

        cos ΔAz = (V² + v_θ² - Δv_h²) / (2 V v_θ),   where |v_θ - Δv_h| ≤ V ≤ v_θ + Δv_h
        """
        delta_v = self.horizontal_delta_v_km_s(state)
        transverse = state.transverse_km_s
        slowest = np.maximum(np.abs(transverse - delta_v), 1e-9)  # as V divides
        fastest = transverse + delta_v
        speed = np.clip(wanted_km_s, slowest, fastest)
        change_rad = arccos((speed**2 + transverse**2 - delta_v**2) / (2 * transverse * speed))
        # Straight ahead, the arc cosine would turn rounding error into an angle of 1e-8.
        change_rad = np.where(speed < fastest * (1 - _ROUNDING), change_rad, 0.0)
        return InjectionVelocity(speed, np.copysign(change_rad, toward_rad))

    def best_velocity(self, state: CoastState) -> InjectionVelocity:
        """That which serves the priority. A turn stops where the orbit becomes circular."""
        if self.priority == "inclination":
            return self.toward_inclination(state, state.circular_speed_km_s)
        wanted_km_s = state.perigee_speed_km_s(self.eccentricity)
        return self.toward_speed(state, wanted_km_s, self.required_azimuth_change_rad(state))

    def impulse_km_s(self, state: CoastState, injection: InjectionVelocity) -> Array:
        """The Δv vector (eq. 45, 52 and 53). Where it cannot cancel v_r, all of it is radial.

        Δv = -v_r x̂ + V sin ΔAz ŷ + (V cos ΔAz - v_θ) ẑ
        """
        radial = np.clip(-state.radial_km_s, -self.delta_v_km_s, self.delta_v_km_s)
        right = injection.speed_km_s * np.sin(injection.azimuth_change_rad)
        forward = injection.speed_km_s * np.cos(injection.azimuth_change_rad)
        transverse = forward - state.transverse_km_s
        axes = state.axes
        horizontal = scaled(axes.transverse, transverse) + scaled(axes.right, right)
        return scaled(axes.radial, radial) + horizontal
