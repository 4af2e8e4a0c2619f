"""Numerical propagation of many states at once, by Runge-Kutta-Nyström steps of a given length."""

from collections.abc import Callable
from typing import TypeAlias

from planner.astro.forces import oblate_body_km_s2
from planner.numerics.arrays import Array
from planner.numerics.vectors import scaled

Acceleration: TypeAlias = Callable[[float, Array], Array]
"""In km/s², given the fraction of the step (0, 0.5 or 1) and the positions (km) then."""


def nystrom_step(
    acceleration: Acceleration, position_km: Array, velocity_km_s: Array, step_s: Array
) -> tuple[Array, Array]:
    """One fourth-order step of r″ = a(t, r), for forces that ignore velocity (Nyström 1925).

        a₁ = a(t, r)
        a₂ = a(t + h/2, r + h v/2 + h² a₁/8)
        a₃ = a(t + h, r + h v + h² a₂/2)
        r ← r + h v + h² (a₁ + 2a₂)/6,   v ← v + h (a₁ + 4a₂ + a₃)/6

    States have shape (..., 3). Each has its own step h, of shape (...), which may be negative.
    """
    step_squared = step_s * step_s
    drift_km = scaled(velocity_km_s, step_s)
    at_start = acceleration(0.0, position_km)
    at_middle = acceleration(0.5, position_km + drift_km / 2 + scaled(at_start, step_squared / 8))
    drifted_km = position_km + drift_km
    at_end = acceleration(1.0, drifted_km + scaled(at_middle, step_squared / 2))
    return (
        drifted_km + scaled(at_start + 2 * at_middle, step_squared / 6),
        velocity_km_s + scaled(at_start + 4 * at_middle + at_end, step_s / 6),
    )


def propagate_with_j2(
    position_km: Array,
    velocity_km_s: Array,
    duration_s: Array,
    mu_km3_s2: float,
    j2_km2: float,
    steps: int,
) -> tuple[Array, Array]:
    """States carried forward or back in equal steps, round an oblate body whose pole is z."""

    def gravity_km_s2(_fraction: float, at_km: Array) -> Array:
        return oblate_body_km_s2(mu_km3_s2, j2_km2, at_km)

    step_s = duration_s / steps
    for _ in range(steps):
        position_km, velocity_km_s = nystrom_step(gravity_km_s2, position_km, velocity_km_s, step_s)
    return position_km, velocity_km_s
