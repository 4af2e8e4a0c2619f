"""What one impulse can do at one point. Each burn first cancels the climb, to inject level."""

from dataclasses import dataclass

import numpy as np

from planner.missions.injection.coast import Point
from planner.numerics.angles import arccos, arcsin, signed_rad
from planner.numerics.arrays import Array, Mask, floats
from planner.numerics.vectors import scaled


@dataclass(frozen=True)
class Goal:
    delta_v_km_s: float
    inclination_rad: float
    eccentricity: float
    priority: str

    def spare(self, point: Point) -> Array:
        """The level part of the Δv, after the climb has been cancelled."""
        return floats(np.sqrt(np.maximum(self.delta_v_km_s**2 - point.climb**2, 0)))

    def below_latitude(self, point: Point) -> Mask:
        """Where no plane of the wanted inclination passes through the point (eq. 46)."""
        return np.asarray(abs(np.cos(self.inclination_rad)) > np.cos(point.declination_rad) + 1e-14)

    def turn_rad(self, point: Point) -> Array:
        """The least change of azimuth that gives the inclination, or comes nearest (table 2)."""
        northward = arcsin(
            np.cos(self.inclination_rad) / np.maximum(np.cos(point.declination_rad), 1e-12)
        )
        wanted = np.where(np.cos(point.azimuth_rad) > -1e-12, northward, np.pi - northward)
        return signed_rad(wanted - point.azimuth_rad)

    def shortfall(self, point: Point) -> Array:
        """The Δv needed for both inclination and eccentricity, less that which the stage has."""
        speed, turn = point.perigee_speed(self.eccentricity), self.turn_rad(point)
        level2 = speed**2 + point.level**2 - 2 * speed * point.level * np.cos(turn)
        return floats(np.sqrt(np.maximum(level2, 0) + point.climb**2) - self.delta_v_km_s)

    def for_inclination(self, point: Point, least_speed: Array) -> tuple[Array, Array]:
        """Speed and turn toward the inclination, as far as leaves a least speed (eq. 54 to 56)."""
        spare, turn = self.spare(point), self.turn_rad(point)
        widest = np.where(spare < point.level, arcsin(spare / point.level), np.pi)
        turn = np.clip(turn, -widest, widest)
        across2 = np.maximum(spare**2 - (point.level * np.sin(turn)) ** 2, 0)
        speed = point.level * np.cos(turn) + np.sqrt(across2)
        slowest, its_turn = self.for_speed(point, least_speed)
        return np.where(speed < least_speed, slowest, speed), np.where(
            speed < least_speed, its_turn, turn
        )

    def for_speed(self, point: Point, speed: Array) -> tuple[Array, Array]:
        """The nearest speed that can be had, and the turn toward the inclination for it."""
        spare = self.spare(point)
        fastest = point.level + spare
        speed = np.clip(speed, np.maximum(np.abs(point.level - spare), 1e-9), fastest)
        turn = arccos((speed**2 + point.level**2 - spare**2) / (2 * point.level * speed))
        return speed, np.copysign(turn, self.turn_rad(point)) * (speed < fastest * (1 - 1e-14))

    def best(self, point: Point) -> tuple[Array, Array]:
        """Speed and turn that serve the priority at a given point."""
        if self.priority == "inclination":
            return self.for_inclination(point, point.perigee_speed(0.0))
        return self.for_speed(point, point.perigee_speed(self.eccentricity))

    def impulse(self, point: Point, speed: Array, turn_rad: Array) -> Array:
        """The Δv vector. Where even all of it cannot cancel the climb, it is vertical."""
        up, right, ahead = point.axes
        lift = np.clip(-point.climb, -self.delta_v_km_s, self.delta_v_km_s)
        level = scaled(ahead, speed * np.cos(turn_rad) - point.level) + scaled(
            right, speed * np.sin(turn_rad)
        )
        return scaled(up, lift) + level
