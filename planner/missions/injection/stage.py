"""The stage's Δv and centroid time (section 2.1), and its acceleration through the burn."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.formats.thrust import ThrustTable
from planner.numerics.arrays import Array, Real, floats

ASSUMED_EXHAUST_KM_S = 2.8
"""Typical of a solid motor in vacuum: a specific impulse of 286 s."""

# Gauss-Legendre points between two rows. A dense table's rows are close, and need few.
_POINTS_IF_SPARSE = 24
_POINTS_IF_DENSE = 3
_DENSE_ROWS = 1000


@dataclass(frozen=True)
class SolidStage:
    """A motor that burns to depletion. Times count from its ignition.

    Attributes:
        centroid_s: When the one impulse that stands for the burn comes.
        knots_s: From ignition to burnout, through every kink in the acceleration.
        table: The thrust table, if it was made from one.
    """

    delta_v_km_s: float
    centroid_s: float
    knots_s: Array
    acceleration_km_s2: Callable[[Real], Real]
    table: ThrustTable | None = None

    @property
    def burn_time_s(self) -> float:
        return float(self.knots_s[-1])


def tabulated_stage(table: ThrustTable, dry_mass_kg: float) -> SolidStage:
    """From the thrust T and the propellant m_p that is left (eq. 1 and 2).

    A = T / (m_dry + m_p),   Δv = ∫ A dt,   t_centroid = ∫ t A dt / Δv
    """

    def acceleration_km_s2(time_s: Real) -> Real:
        mass_kg = dry_mass_kg + np.interp(time_s, table.time_s, table.propellant_kg)
        thrust_n = np.interp(time_s, table.time_s, table.thrust_n)
        return floats(thrust_n / mass_kg / 1e3)

    points = _POINTS_IF_SPARSE if len(table.time_s) < _DENSE_ROWS else _POINTS_IF_DENSE
    nodes, weights = np.polynomial.legendre.leggauss(points)
    half_step_s = np.diff(table.time_s)[:, np.newaxis] / 2
    times_s = table.time_s[:-1, np.newaxis] + half_step_s * (nodes + 1)
    increments_km_s = acceleration_km_s2(times_s) * half_step_s * weights

    delta_v_km_s = float(increments_km_s.sum())
    moment_km = float(np.sum(increments_km_s * times_s))
    centroid_s = moment_km / delta_v_km_s if delta_v_km_s > 0 else 0.0
    return SolidStage(delta_v_km_s, centroid_s, table.time_s, acceleration_km_s2, table)


def constant_thrust_stage(delta_v_km_s: float, centroid_s: float) -> SolidStage:
    """The burn of constant thrust and mass flow that has a given Δv and centroid. Derived here.

    With the exhaust speed c, and τ = m₀/ṁ the time in which the whole mass would be used up,
    A = c/(τ - t). The rocket equation gives the share f of the mass that burns, and eq. 2 gives τ:

        L = Δv/c = ln(m₀/m₁),   f = 1 - exp(-L),   t_burn = f τ
        t_centroid = (1/L) ∫ t/(τ - t) dt = τ (1 - f/L)
    """
    log_mass_ratio = max(delta_v_km_s / ASSUMED_EXHAUST_KM_S, 1e-6)  # or 1 - f/L would cancel
    exhaust_km_s = delta_v_km_s / log_mass_ratio
    burnt_share = -math.expm1(-log_mass_ratio)
    depletion_s = centroid_s / (1 - burnt_share / log_mass_ratio)

    def acceleration_km_s2(time_s: Real) -> Real:
        return exhaust_km_s / (depletion_s - time_s)

    knots_s = floats([0, burnt_share * depletion_s])
    return SolidStage(delta_v_km_s, centroid_s, knots_s, acceleration_km_s2)
