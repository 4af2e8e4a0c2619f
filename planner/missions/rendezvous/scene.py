"""What a map shows at one moment, as longitudes and latitudes in degrees."""

from dataclasses import dataclass

import numpy as np

from planner.astro import planes
from planner.errors import DataUnavailableError, InputError
from planner.missions.rendezvous.inplane import Rendezvous
from planner.missions.rendezvous.orbits import Orbits
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import (
    latitude_rad,
    longitude_rad,
    norm,
    rotated_about_z,
    rotated_in_plane,
)
from planner.sky.bodies import EARTH, Body
from planner.sky.ephemeris import load_ephemeris
from planner.sky.lighting import sun_direction
from planner.sky.timescales import DAY_S

_POINTS = 721


@dataclass(frozen=True)
class Scene:
    """``track_deg`` covers half an orbit each way, so the target is at its middle point."""

    utc_s: float
    on_earth: bool
    site_deg: tuple[float, float]
    plane_deg: Array
    track_deg: Array | None
    night_edge_deg: Array | None
    dark_pole_deg: float
    ascent_deg: Array | None


def scene_of(solved: Rendezvous) -> Scene:
    """At the request's ``map_time``, or else at the first launch that is allowed, if any is."""
    body, site, arcs = solved.pad.body, solved.pad.site, solved.target.arcs
    utc_s = _moment_s(solved)
    arc = max(int(np.searchsorted([a.start_s for a in arcs], utc_s, side="right")) - 1, 0)
    now = np.full(_POINTS, utc_s)
    orbits, track = Orbits(arcs, np.full(_POINTS, arc), now), None
    normal = orbits.normal(now, solved.request.model)
    ring = rotated_in_plane(planes.node_direction(normal), normal, np.linspace(0, TAU, _POINTS))
    if arcs[arc].has_position:
        period_s = TAU / body.mean_motion_rad_s(norm(orbits.state(now)[0]) - body.radius_km)
        times = now + np.linspace(-0.5, 0.5, _POINTS) * np.minimum(period_s, DAY_S)
        times = np.clip(times, arcs[arc].start_s, arcs[arc].stop_s)
        track = _on_map(body, orbits.state(times)[0], times)
    return Scene(
        utc_s,
        body is EARTH,
        ((site.longitude_deg + 180) % 360 - 180, site.latitude_deg),
        _on_map(body, ring * body.radius_km, now),
        track,
        *_night(solved, utc_s),
        _ascent(solved, utc_s),
    )


def _moment_s(solved: Rendezvous) -> float:
    request, (start_s, stop_s) = solved.request, solved.request.span_s
    if request.map_time:
        if not start_s - DAY_S <= request.map_time.timestamp() <= stop_s + DAY_S:
            raise InputError(
                "the map's time must lie within the span. Move it, or --start.", "map_time"
            )
        return request.map_time.timestamp()
    if not len(solved.result):
        return max(start_s, solved.target.arcs[0].start_s)
    launches_s = solved.result.seconds("liftoff" if request.lifts_off else "time")
    return float(launches_s[np.argmax(solved.result["azimuth_allowed"])])


def _on_map(body: Body, vectors: Array, utc_s: Array) -> Array:
    fixed = rotated_about_z(vectors, -body.spin_rad(utc_s))
    return np.degrees(np.column_stack([longitude_rad(fixed), body.geodetic_latitude_rad(fixed)]))


def _night(solved: Rendezvous, utc_s: float) -> tuple[Array | None, float]:
    """Its edge, and the latitude of the dark pole. Beyond the ephemeris, the map goes without."""
    body, longitude = solved.pad.body, np.linspace(-np.pi, np.pi, _POINTS)
    try:
        sun = sun_direction(load_ephemeris(solved.request.ephemeris), body, floats([utc_s]))
    except DataUnavailableError:
        return None, 0.0
    sun = rotated_about_z(sun, -body.spin_rad(utc_s))
    latitude = np.arctan(-np.cos(longitude - longitude_rad(sun)) / np.tan(latitude_rad(sun)))
    return np.degrees(np.column_stack([longitude, latitude])), -90 * float(np.sign(sun[0, 2]))


def _ascent(solved: Rendezvous, utc_s: float) -> Array | None:
    """That of the liftoff nearest to a time."""
    pad, result = solved.pad, solved.result
    if not (solved.vehicle and len(result)):
        return None
    azimuth_deg = result["azimuth_deg"][np.argmin(np.abs(result.seconds("liftoff") - utc_s))]
    climb = solved.vehicle.ascent(pad)
    after_s = np.linspace(0, climb.duration_s, 30)
    path = climb.track(pad.inertial(floats(utc_s)), np.radians(azimuth_deg), after_s)
    return _on_map(pad.body, path * pad.body.radius_km, utc_s + after_s)
