"""The time that paths spend where the Earth or the Moon hides the Sun's centre."""

import numpy as np

from planner.missions.lunar.legs import Leg
from planner.missions.lunar.neighbours import Neighbours
from planner.numerics import interpolation
from planner.numerics.arrays import Array, Index, floats
from planner.numerics.roots import scanned_roots
from planner.numerics.vectors import dot, norm, scaled, unit
from planner.sky.bodies import EARTH, MOON

_SAMPLES_A_STEP = 4


def longest_shadow_s(path: Leg, neighbours: Neighbours) -> Array:
    """For each of some paths, whose times run forward."""
    steps, count = len(path.utc_s) - 1, path.utc_s.shape[1]

    def along(place: Array, rows: Index) -> tuple[Array, Array]:
        step = np.minimum(place.astype(np.intp), steps - 1)
        first, last = (path.states[at, :, rows].swapaxes(0, 1) for at in (step, step + 1))
        span_s = path.utc_s[step + 1, rows] - path.utc_s[step, rows]
        utc_s = path.utc_s[step, rows] + (place - step) * span_s
        return utc_s, interpolation.hermite_position(first, last, span_s, place - step)

    def clearance_km(place: Array, rows: Index) -> Array:
        utc_s, position = along(place, rows)
        sunward = unit(neighbours.sun_km(utc_s) - position)
        past_moon = _ray_km(neighbours.moon_km(utc_s) - position, sunward) - MOON.radius_km
        return floats(np.minimum(_ray_km(-position, sunward) - EARTH.radius_km, past_moon))

    grid = np.tile(np.linspace(0, steps, _SAMPLES_A_STEP * steps + 1), (count, 1))
    every = np.arange(count)
    values = clearance_km(grid.ravel(), np.repeat(every, grid.shape[1])).reshape(grid.shape)
    rows, places = scanned_roots(clearance_km, grid, values, 1e-6)
    for end in (0, -1):  # a shadow that reaches an end of its path stops there
        dark = np.signbit(values[:, end])
        rows, places = np.append(rows, every[dark]), np.append(places, grid[dark, end])
    order = np.lexsort((places, rows))
    utc_s, longest_s = along(places[order], rows[order])[0], np.zeros(count)
    np.maximum.at(longest_s, rows[order][::2], utc_s[1::2] - utc_s[::2])
    return longest_s


def _ray_km(body_km: Array, sunward: Array) -> Array:
    """How near the ray to the Sun comes to a body's centre."""
    return norm(body_km - scaled(sunward, np.maximum(dot(body_km, sunward), 0)))
