"""Adamo's iteration for the in-plane time, from the anchors of many events at once."""

from typing import NamedTuple

import numpy as np

from planner.astro import planes
from planner.launch.sites import Pad
from planner.missions.rendezvous.orbits import Orbits
from planner.numerics.arrays import Array, Index
from planner.numerics.vectors import cross, unit

CONVERGED_S = 1e-3
_MOST_STEPS = 16


class Found(NamedTuple):
    """Times, to the millisecond, with the cosine of the inclination then; NaN if not converged.

    ``states`` has the target's position and velocity at those times, of shape (2, n, 3), or NaN.
    """

    utc_s: Array
    cos_inclination: Array
    states: Array


def plain(orbits: Orbits, sense: Index, pad: Pad, plane_model: str) -> tuple[Found, Array]:
    """As in the paper. Also gives the time that each step began from, and NaN after the last."""
    found, rows = _unknown(orbits.anchor_s.copy()), np.arange(len(orbits))
    estimates_s = np.full((_MOST_STEPS, len(orbits)), np.nan)
    for estimates in estimates_s:
        if not len(rows):
            break
        times = estimates[rows] = found.utc_s[rows]
        normal = orbits[rows].normal(times, plane_model)
        found.utc_s[rows] += (step_s := _correction_s(normal, times, sense[rows], pad))
        done = np.abs(step_s) < CONVERGED_S
        found.cos_inclination[rows[done]] = normal[done, 2]
        rows = rows[~done]
    return found._replace(utc_s=np.round(found.utc_s, 3)), estimates_s.T


def by_secants(orbits: Orbits, sense: Index, pad: Pad) -> Found:
    """For the osculating plane, of which each look costs a propagation: three, as a rule.

    Adamo's step takes the plane to stand still, and the secant through the last two allows for
    its motion. Estimates are whole milliseconds, so the last state is that of the event itself.
    """
    found, rows = _unknown(np.round(orbits.anchor_s, 3)), np.arange(len(orbits))
    times, before = found.utc_s.copy(), None
    for _ in range(_MOST_STEPS):
        position, velocity = orbits[rows].state(times)
        normal = unit(cross(position, velocity))
        step_s = correction_s = _correction_s(normal, times, sense[rows], pad)
        if before:
            slope = (before[1] - correction_s) / (times - before[0])
            step_s = correction_s / np.minimum(np.maximum(slope, 0.5), 2)
        going = np.abs(step_s) > 0.502 * CONVERGED_S
        if not going.all():
            ended = np.flatnonzero(~going)
            at = rows[ended]
            found.cos_inclination[at] = normal[ended, 2]
            found.states[:, at] = position.take(ended, axis=0), velocity.take(ended, axis=0)
        rows, before = rows[going], (times[going], correction_s[going])
        if not len(rows):
            break
        times = found.utc_s[rows] = np.round(before[0] + step_s[going], 3)
    return found


def _unknown(utc_s: Array) -> Found:
    return Found(utc_s, np.full(len(utc_s), np.nan), np.full((2, len(utc_s), 3), np.nan))


def _correction_s(normal: Array, utc_s: Array, sense: Index, pad: Pad) -> Array:
    longitude = pad.longitude_rad + pad.body.spin_rad(utc_s)
    shift = planes.longitude_shift_rad(normal, longitude, pad.declination_rad, sense)
    return -shift / pad.body.spin_rate_rad_s
