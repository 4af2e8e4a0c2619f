"""``planner compare inject``: the pointing beside scipy's solution, and beside a finite burn.

The coast is integrated under a point-mass Earth. A state is an array of six: km, and then km/s.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.optimize import least_squares, minimize_scalar

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.crosscheck.frames import normalised
from planner.missions.injection.burn import InjectionBurn
from planner.missions.injection.inject import SolvedInjection, injection_pointing
from planner.missions.injection.messages import finite_burn_caption
from planner.missions.injection.request import InjectRequest
from planner.missions.injection.stage import SolidStage
from planner.numerics.arrays import Array, floats
from planner.results import Result
from planner.sky.bodies import EARTH

_StateAtTime: TypeAlias = Callable[[float], Array]

_MU_KM3_S2 = EARTH.mu_km3_s2
_BURN_SAMPLES = 50_001
_SPARE_COAST_S = 30.0
"""The solver may try times a little beyond the last at which the stage can fire."""

_TIME_SCALE_S = 100.0
"""The change in the time of the impulse that matters about as much as a radian of attitude."""

# A finite burn that differs from the impulse by more than these is poorly modelled by it. Assumed.
_FINITE_BURN_DEG = 0.02
_FINITE_BURN_ECCENTRICITY = 0.001


class _TimedAttitude(NamedTuple):
    """The time of an impulse, and its local pitch and yaw."""

    time_s: float
    pitch_rad: float
    yaw_rad: float


def compare_injection(request: InjectRequest, context: Context) -> Result:
    request = request.model_copy(update={"dispersions": 0})
    solved = injection_pointing(request, context)
    initial = floats([*request.position_km, *request.velocity_km_s])
    last_s = float(solved.burn.coast.latest_impulse_s[0]) + _SPARE_COAST_S
    coast = _integrated(initial, last_s, lambda _time_s: np.zeros(3)).sol

    comparison = Comparison()
    _compare_impulse(comparison, solved, coast)
    _compare_finite_burn(comparison, solved, coast)
    messages = [message for message in solved.result.messages if not message.is_caption]
    return comparison.result(
        "Last-stage pointing, checked",
        request.echo(),
        [*messages, finite_burn_caption(solved.stage)],
    )


def _compare_impulse(comparison: Comparison, solved: SolvedInjection, coast: _StateAtTime) -> None:
    row = solved.result[0]
    impulse = _by_least_squares(solved, coast)
    state = _after_impulse(coast, solved.stage.delta_v_km_s, impulse)
    ignition_s = impulse.time_s - solved.stage.centroid_s
    altitude_km = float(np.linalg.norm(state[:3])) - EARTH.radius_km
    comparison.value("ignition", row.ignition_s, ignition_s, "s", 0.05)
    comparison.value("impulse altitude", row.impulse_altitude_km, altitude_km, "km", 0.01)
    comparison.value("pitch", row.pitch_deg, math.degrees(impulse.pitch_rad), "deg", 0.002)
    comparison.value("yaw", row.yaw_deg, math.degrees(impulse.yaw_rad), "deg", 0.002)
    comparison.value("inclination", row.inclination_deg, _inclination_deg(state), "deg", 0.001)
    comparison.value("eccentricity", row.eccentricity, _eccentricity(state), "", 2e-5)


def _compare_finite_burn(
    comparison: Comparison, solved: SolvedInjection, coast: _StateAtTime
) -> None:
    row = solved.result[0]
    state = _after_finite_burn(solved.stage, coast(row.ignition_s), floats(row.thrust_direction))
    comparison.value(
        "finite burn inclination",
        row.inclination_deg,
        _inclination_deg(state),
        "deg",
        _FINITE_BURN_DEG,
    )
    comparison.value(
        "finite burn eccentricity",
        row.eccentricity,
        _eccentricity(state),
        "",
        _FINITE_BURN_ECCENTRICITY,
    )


def _integrated(state: Array, duration_s: float, offset_km: Callable[[float], Array]) -> Any:
    """scipy's solution for a state that feels the gravity at an offset d from it.

    r″ = -μ (r + d)/|r + d|³
    """

    def rates(time_s: float, current: Array) -> Array:
        position_km = current[:3] + offset_km(time_s)
        gravity_km_s2 = -_MU_KM3_S2 * position_km / np.linalg.norm(position_km) ** 3
        return np.concatenate([current[3:], gravity_km_s2])

    span_s = (0, duration_s)
    return solve_ivp(rates, span_s, state, "DOP853", dense_output=True, rtol=1e-12, atol=1e-12)


def _inclination_deg(state: Array) -> float:
    """tan i = √(h_x² + h_y²)/h_z,   h = r × v"""
    x, y, z = np.cross(state[:3], state[3:])
    return math.degrees(math.atan2(math.hypot(x, y), z))


def _eccentricity(state: Array) -> float:
    """e = |v × h/μ - r̂|"""
    angular_momentum = np.cross(state[:3], state[3:])
    vector = np.cross(state[3:], angular_momentum) / _MU_KM3_S2 - normalised(state[:3])
    return float(np.linalg.norm(vector))


def _after_impulse(coast: _StateAtTime, delta_v_km_s: float, impulse: _TimedAttitude) -> Array:
    """The thrust is pitched up from the horizontal, and then yawed to the right of the path."""
    position_km, velocity_km_s = np.split(coast(impulse.time_s), 2)
    up = normalised(position_km)
    right = normalised(np.cross(velocity_km_s, position_km))
    forward = np.cross(up, right)
    pitched = math.sin(impulse.pitch_rad) * up + math.cos(impulse.pitch_rad) * forward
    thrust = math.cos(impulse.yaw_rad) * pitched + math.sin(impulse.yaw_rad) * right
    return np.concatenate([position_km, velocity_km_s + delta_v_km_s * thrust])


def _after_finite_burn(stage: SolidStage, at_ignition: Array, thrust: Array) -> Array:
    """The state at burnout, with the thrust held along the unit vector û.

    The displacement that the thrust alone gives, d = û ∬ A dt², is summed apart from the rest of
    the motion, so that a noisy table does not slow the integrator.
    """
    if stage.centroid_s == 0:
        return np.concatenate([at_ignition[:3], at_ignition[3:] + stage.delta_v_km_s * thrust])
    times_s = np.union1d(stage.knots_s, np.linspace(0, stage.burn_time_s, _BURN_SAMPLES))
    acceleration_km_s2 = floats(stage.acceleration_km_s2(times_s))
    speed_km_s = cumulative_trapezoid(acceleration_km_s2, times_s, initial=0)
    distance_km = cumulative_trapezoid(speed_km_s, times_s, initial=0)

    def displacement_km(time_s: float) -> Array:
        return floats(np.interp(time_s, times_s, distance_km) * thrust)

    by_gravity = _integrated(at_ignition, stage.burn_time_s, displacement_km).y[:, -1]
    by_thrust = np.concatenate([distance_km[-1] * thrust, speed_km_s[-1] * thrust])
    return floats(by_gravity + by_thrust)


def _by_least_squares(solved: SolvedInjection, coast: _StateAtTime) -> _TimedAttitude:
    """Time, pitch and yaw from three conditions, begun a little way off the planner's answer.

    The injection is horizontal, and meets each requirement that can be met. A limit stands in for
    each that cannot: a circular orbit, then the highest point, and then no yaw.
    """
    burn = solved.burn
    problem = burn.problem
    row = solved.result[0]
    radial_km_s = float(burn.state.radial_km_s[0])
    completes_turn = bool(burn.at_perigee[0] and burn.azimuth_error_rad[0] < 1e-5)
    eccentricity = None
    if burn.meets("eccentricity")[0]:
        eccentricity = problem.eccentricity
    elif not completes_turn and row.eccentricity < 1e-6:
        eccentricity = 0.0
    limit_s = float(burn.time_s[0])
    if limit_s == burn.coast.highest_impulse_s[0]:
        limit_s = _highest_point_s(burn, coast)

    def residuals(unknowns: Array) -> list[float]:
        impulse = _TimedAttitude(*unknowns)
        state = _after_impulse(coast, problem.delta_v_km_s, impulse)
        position_km, velocity_km_s = np.split(state, 2)
        conditions = []
        if abs(radial_km_s) < problem.delta_v_km_s:
            conditions.append(float(velocity_km_s @ normalised(position_km)))
        else:  # all of the thrust goes against the radial velocity
            conditions.append(impulse.pitch_rad + math.copysign(math.pi / 2, radial_km_s))
        if completes_turn:
            conditions.append(_azimuth_error_rad(state, burn))
        if eccentricity is not None:  # at perigee, v² r/μ = 1 + e
            speed_squared = velocity_km_s @ velocity_km_s
            radius_km = np.linalg.norm(position_km)
            conditions.append(float(speed_squared * radius_km) / _MU_KM3_S2 - 1 - eccentricity)
        if len(conditions) < 3:
            conditions.append((impulse.time_s - limit_s) / _TIME_SCALE_S)
        if len(conditions) < 3:
            conditions.append(impulse.yaw_rad)
        return conditions

    guess = [row.impulse_s - 0.5, math.radians(row.pitch_deg + 1), math.radians(row.yaw_deg - 1)]
    scales = [_TIME_SCALE_S, 1, 1]
    fit = least_squares(
        residuals, guess, "3-point", x_scale=scales, xtol=1e-15, ftol=1e-15, gtol=1e-15
    )
    return _TimedAttitude(*fit.x)


def _highest_point_s(burn: InjectionBurn, coast: _StateAtTime) -> float:
    """When the integrated coast is highest, of the times at which the stage can fire."""
    earliest_s = burn.coast.earliest_impulse_s
    latest_s = max(float(burn.coast.latest_impulse_s[0]), earliest_s + 1e-6)
    highest = minimize_scalar(
        lambda time_s: -np.linalg.norm(coast(time_s)[:3]),
        bounds=(earliest_s, latest_s),
        method="bounded",
        options={"xatol": 1e-6},
    )
    return float(highest.x)


def _azimuth_error_rad(state: Array, burn: InjectionBurn) -> float:
    """A state's azimuth, less that which comes nearest to the inclination: sin Az = cos i/cos δ."""
    up = normalised(state[:3])
    east = normalised(np.cross([0, 0, 1], up))
    north = np.cross(up, east)
    azimuth_rad = math.atan2(state[3:] @ east, state[3:] @ north)

    cos_declination = math.hypot(up[0], up[1])
    sine = math.cos(burn.problem.inclination_rad) / cos_declination
    wanted_rad = math.asin(np.clip(sine, -1, 1))
    if not burn.state.heads_north[0]:
        wanted_rad = math.pi - wanted_rad
    return math.remainder(azimuth_rad - wanted_rad, math.tau)
