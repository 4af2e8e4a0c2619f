"""``planner compare inject``: the pointing beside scipy's solution, and beside a finite burn."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.optimize import least_squares, minimize_scalar

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.crosscheck.frames import normalised
from planner.missions.injection.inject import Injection, injection_pointing
from planner.missions.injection.request import InjectRequest
from planner.numerics.arrays import Array, floats
from planner.results import Result
from planner.sky.bodies import EARTH

_MU = EARTH.mu_km3_s2
_BURN_SAMPLES = 50_001
_FINITE_BURN_DEG = 0.02
_FINITE_BURN_ECCENTRICITY = 0.001


def compare_injection(request: InjectRequest, context: Context) -> Result:
    request = request.model_copy(update={"dispersions": 0})
    injection = injection_pointing(request, context)
    ours = injection.result
    row, comparison = ours[0], Comparison()
    start = floats([*request.position_km, *request.velocity_km_s])
    last_s = float(injection.burn.coast.latest_s[0]) + 30
    coast = _integrated(start, (0, last_s), lambda time_s: np.zeros(3)).sol

    time_s, pitch, yaw = _by_least_squares(request, injection, coast, row)
    state = _after_impulse(coast(time_s), injection.stage.delta_v_km_s, pitch, yaw)
    inclination_deg, eccentricity = _orbit(state)
    altitude_km = float(np.linalg.norm(state[:3])) - EARTH.radius_km
    comparison.value("ignition", row.ignition_s, time_s - injection.stage.centroid_s, "s", 0.05)
    comparison.value("impulse altitude", row.impulse_altitude_km, altitude_km, "km", 0.01)
    comparison.value("pitch", row.pitch_deg, math.degrees(pitch), "deg", 0.002)
    comparison.value("yaw", row.yaw_deg, math.degrees(yaw), "deg", 0.002)
    comparison.value("inclination", row.inclination_deg, inclination_deg, "deg", 0.001)
    comparison.value("eccentricity", row.eccentricity, eccentricity, "", 2e-5)

    inclination_deg, eccentricity = _orbit(_after_burn(injection, coast, row))
    comparison.value(
        "finite burn inclination", row.inclination_deg, inclination_deg, "deg", _FINITE_BURN_DEG
    )
    comparison.value(
        "finite burn eccentricity", row.eccentricity, eccentricity, "", _FINITE_BURN_ECCENTRICITY
    )
    return comparison.result(
        "Last-stage pointing, checked",
        request.echo(),
        ours.warnings,
        [f"The finite burn holds its attitude, with {injection.stage.profile}."],
    )


def _integrated(
    state: Array, span_s: tuple[float, float], offset_km: Callable[[float], Array]
) -> Any:
    """A state under the gravity that is felt at an offset from it."""

    def motion(time_s: float, y: Array) -> Array:
        position = y[:3] + offset_km(time_s)
        return np.concatenate([y[3:], -_MU * position / np.linalg.norm(position) ** 3])

    return solve_ivp(motion, span_s, state, "DOP853", dense_output=True, rtol=1e-12, atol=1e-12)


def _orbit(state: Array) -> tuple[float, float]:
    momentum = np.cross(state[:3], state[3:])
    laplace = np.cross(state[3:], momentum) / _MU - normalised(state[:3])
    return math.degrees(math.atan2(math.hypot(*momentum[:2]), momentum[2])), float(
        np.linalg.norm(laplace)
    )


def _after_impulse(state: Array, delta_v_km_s: float, pitch: float, yaw: float) -> Array:
    up, right = normalised(state[:3]), normalised(np.cross(state[3:], state[:3]))
    level = math.sin(pitch) * up + math.cos(pitch) * np.cross(up, right)
    thrust = math.cos(yaw) * level + math.sin(yaw) * right
    return np.concatenate([state[:3], state[3:] + delta_v_km_s * thrust])


def _after_burn(injection: Injection, coast: Any, row: Any) -> Array:
    """The thrust's own push is summed apart, so a noisy table does not slow the integrator."""
    stage, thrust = injection.stage, floats(row.thrust_direction)
    state = floats(coast(row.ignition_s))
    if not stage.centroid_s:
        return np.concatenate([state[:3], state[3:] + stage.delta_v_km_s * thrust])
    time_s = np.union1d(stage.knots_s, np.linspace(0, stage.knots_s[-1], _BURN_SAMPLES))
    gained_km_s = cumulative_trapezoid(floats(stage.acceleration_km_s2(time_s)), time_s, initial=0)
    pushed_km = cumulative_trapezoid(gained_km_s, time_s, initial=0)
    flight = _integrated(state, (0, time_s[-1]), lambda t: np.interp(t, time_s, pushed_km) * thrust)
    return floats(
        flight.y[:, -1] + np.concatenate([pushed_km[-1] * thrust, gained_km_s[-1] * thrust])
    )


def _by_least_squares(request: InjectRequest, injection: Injection, coast: Any, row: Any) -> Array:
    """Time, pitch and yaw from three conditions, begun a little way off the planner's answer.

    The injection is level and meets each requirement that can be met. A limit stands in for each
    that cannot: the highest point, a circular orbit, or no yaw.
    """
    burn = injection.burn
    turned = (
        burn.at_perigee[0]
        and abs(burn.speed_and_turn[1] - burn.goal.turn_rad(burn.point))[0] < 1e-5
    )
    shaped = bool(burn.meets("eccentricity")[0])
    circular = not (turned or shaped) and row.eccentricity < 1e-6
    time_s = float(burn.time_s[0])
    if time_s == burn.coast.top_s[0]:
        bounds = (
            burn.coast.soonest_s,
            max(float(burn.coast.latest_s[0]), burn.coast.soonest_s + 1e-6),
        )
        highest = minimize_scalar(
            lambda t: -np.linalg.norm(coast(t)[:3]),
            bounds=bounds,
            method="bounded",
            options={"xatol": 1e-6},
        )
        time_s = float(highest.x)
    can_level = abs(burn.point.climb[0]) < injection.stage.delta_v_km_s
    heads_north = math.cos(burn.point.azimuth_rad[0]) > -1e-12

    def residuals(unknowns: Array) -> list[float]:
        state = _after_impulse(coast(unknowns[0]), injection.stage.delta_v_km_s, *unknowns[1:])
        radius_km, up, velocity = np.linalg.norm(state[:3]), normalised(state[:3]), state[3:]
        east = normalised(np.cross([0, 0, 1], up))
        azimuth = math.atan2(velocity @ east, velocity @ np.cross(up, east))
        wanted = math.asin(
            np.clip(math.cos(math.radians(request.inclination_deg)) / math.hypot(*up[:2]), -1, 1)
        )
        upright = unknowns[1] + math.copysign(math.pi / 2, burn.point.climb[0])
        conditions = [float(velocity @ up) if can_level else upright]
        if turned:
            conditions.append(
                math.remainder(azimuth - (wanted if heads_north else math.pi - wanted), math.tau)
            )
        if shaped or circular:
            conditions.append(
                float(velocity @ velocity * radius_km) / _MU - 1 - request.eccentricity * shaped
            )
        return [*conditions, (unknowns[0] - time_s) / 100, unknowns[2]][:3]

    guess = [row.impulse_s - 0.5, math.radians(row.pitch_deg + 1), math.radians(row.yaw_deg - 1)]
    fit = least_squares(
        residuals, guess, "3-point", x_scale=[100, 1, 1], xtol=1e-15, ftol=1e-15, gtol=1e-15
    )
    return floats(fit.x)
