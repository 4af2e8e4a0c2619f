"""The stage's Δv and centroid time (eq. 1 and 2), and its acceleration through the burn."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.errors import InputError
from planner.formats.text import decode_pasted, read_text
from planner.formats.thrust import ThrustTable, read_thrust_table
from planner.missions.injection.request import InjectRequest
from planner.numerics.arrays import Array, Real, floats

ASSUMED_EXHAUST_KM_S = 2.8
"""Typical of a solid motor in vacuum: a specific impulse of 286 s."""

_MOST_DELTA_V_KM_S = 30


@dataclass(frozen=True)
class Stage:
    """``knots_s`` runs from ignition to burnout, through every kink in the acceleration."""

    delta_v_km_s: float
    centroid_s: float
    knots_s: Array
    acceleration_km_s2: Callable[[Real], Real]
    profile: str
    warnings: Sequence[str] = ()


def stage_of(request: InjectRequest) -> Stage:
    if request.thrust_table:
        source, text = str(request.thrust_table), read_text(request.thrust_table)
    elif request.thrust_csv:
        source = "the thrust table"
        text = decode_pasted(request.thrust_csv, source)
    else:
        return _constant_thrust(request.delta_v_km_s or 0, request.centroid_s or 0)
    stage = _tabled(read_thrust_table(text, source), request.dry_mass_kg or 0)
    if not 1e-6 < stage.delta_v_km_s < _MOST_DELTA_V_KM_S:
        raise InputError(
            f"{source} gives a Δv of {stage.delta_v_km_s:.3g} km/s. "
            "Check its units and the dry mass."
        )
    return stage


def _tabled(table: ThrustTable, dry_mass_kg: float) -> Stage:
    def acceleration_km_s2(time_s: Real) -> Real:
        mass_kg = dry_mass_kg + np.interp(time_s, table.time_s, table.propellant_kg)
        return floats(np.interp(time_s, table.time_s, table.thrust_n) / mass_kg / 1e3)

    nodes, weights = np.polynomial.legendre.leggauss(24 if len(table.time_s) < 1000 else 3)
    half_s = np.diff(table.time_s)[:, np.newaxis] / 2
    times = table.time_s[:-1, np.newaxis] + half_s * (nodes + 1)
    gains = acceleration_km_s2(times) * half_s * weights
    centroid_s = float(np.sum(gains * times) / max(gains.sum(), 1e-300))
    return Stage(
        float(gains.sum()),
        centroid_s,
        table.time_s,
        acceleration_km_s2,
        "the thrust table",
        table.warnings,
    )


def _constant_thrust(delta_v_km_s: float, centroid_s: float) -> Stage:
    """The burn of constant thrust and mass flow that has a given Δv and centroid."""
    log_ratio = max(delta_v_km_s / ASSUMED_EXHAUST_KM_S, 1e-6)
    burnt = -math.expm1(-log_ratio)
    all_gone_s = centroid_s / (1 - burnt / log_ratio)  # when the mass would reach zero
    return Stage(
        delta_v_km_s,
        centroid_s,
        floats([0, burnt * all_gone_s]),
        lambda time_s: delta_v_km_s / log_ratio / (all_gone_s - time_s),
        f"constant thrust for {burnt * all_gone_s:.1f} s at an exhaust speed of "
        f"{ASSUMED_EXHAUST_KM_S} km/s",
    )
