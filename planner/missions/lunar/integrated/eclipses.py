"""The time that paths spend where the Earth or the Moon hides the Sun's centre."""

import numpy as np

from planner.missions.lunar.state_vectors import SampledPaths
from planner.missions.lunar.third_bodies import ThirdBodies
from planner.numerics.arrays import Array, Index, floats
from planner.numerics.interpolation import hermite_position
from planner.numerics.roots import scanned_roots
from planner.numerics.vectors import dot, norm, scaled, unit
from planner.sky.bodies import EARTH, MOON

_SCANS_IN_A_STEP = 4
_TOLERANCE_STEPS = 1e-6


def longest_eclipse_s(paths: SampledPaths, third_bodies: ThirdBodies) -> Array:
    """For each of n paths whose times run forward. The two bodies are taken as spheres.

    A place along a path is counted in steps, so that 2.5 is half way from sample 2 to sample 3.
    """
    samples, count = paths.utc_s.shape
    steps = samples - 1
    states = np.stack([paths.position_km, paths.velocity_km_s])

    def time_and_position(place: Array, path: Index) -> tuple[Array, Array]:
        step = np.minimum(place.astype(np.intp), steps - 1)
        fraction = place - step
        start_s = paths.utc_s[step, path]
        step_s = paths.utc_s[step + 1, path] - start_s
        before = states[:, step, path]
        after = states[:, step + 1, path]
        return start_s + fraction * step_s, hermite_position(before, after, step_s, fraction)

    def clearance_km(place: Array, path: Index) -> Array:
        """By how much the ray to the Sun clears both bodies. It is negative in shadow."""
        utc_s, craft_km = time_and_position(place, path)
        sunward = unit(third_bodies.sun_km(utc_s) - craft_km)
        to_moon_km = third_bodies.moon_km(utc_s) - craft_km
        past_earth_km = _distance_from_ray_km(-craft_km, sunward) - EARTH.radius_km
        past_moon_km = _distance_from_ray_km(to_moon_km, sunward) - MOON.radius_km
        return floats(np.minimum(past_earth_km, past_moon_km))

    every_path = np.arange(count)
    grid = np.tile(np.linspace(0, steps, _SCANS_IN_A_STEP * steps + 1), (count, 1))
    grid_paths = np.repeat(every_path, grid.shape[1])
    clearances_km = clearance_km(grid.ravel(), grid_paths).reshape(grid.shape)
    edge_paths, edge_places = scanned_roots(clearance_km, grid, clearances_km, _TOLERANCE_STEPS)
    for end in (0, -1):  # a shadow that reaches an end of its path stops there
        in_shadow = np.signbit(clearances_km[:, end])
        edge_paths = np.append(edge_paths, every_path[in_shadow])
        edge_places = np.append(edge_places, grid[in_shadow, end])

    # In order along each path, the edges are an entry and an exit in turn.
    order = np.lexsort((edge_places, edge_paths))
    edge_paths = edge_paths[order]
    edge_s, _ = time_and_position(edge_places[order], edge_paths)
    longest_s = np.zeros(count)
    np.maximum.at(longest_s, edge_paths[0::2], edge_s[1::2] - edge_s[0::2])
    return longest_s


def _distance_from_ray_km(point_km: Array, ray: Array) -> Array:
    """From a point p to the half line along the unit vector ŝ: |p - max(p·ŝ, 0) ŝ|."""
    return norm(point_km - scaled(ray, np.maximum(dot(point_km, ray), 0)))
