"""Throws out the objects, and then the pairs of arcs, that cannot come within a keep-out zone.

The filters run from the cheapest to the dearest:

1. Apogee and perigee (Hoots, Crawford and Roehrich 1984): the object never has the path's height.
2. Radial shells: an arc of its track and an arc of the path lie at different heights.
3. Bounding spheres: the middles of the two arcs are too far apart.
4. Chords: so are the straight lines between their ends.

A pair that is wrongly kept costs only time, but one that is wrongly dropped calls a closed second
clear. So each filter takes a zone as the sphere of its longest half-axis, and pads every bound. The
comment on each allowance says why it is enough.

Times are in seconds from the window's opening, and positions are Earth-fixed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.astro.conics import Conic
from planner.formats.records import ElementSet
from planner.missions.blackouts.encounters import (
    STENCIL,
    TRACK_STEP_S,
    ArcPairs,
    arc_coefficients_km,
)
from planner.missions.blackouts.launch_path import LaunchPath
from planner.missions.blackouts.object_states import teme_states
from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.vectors import dot, norm, rotated_about_z, scaled
from planner.sky.bodies import EARTH

_J2_SHORT_PERIOD_KM = 35.0
"""How far J2 may take an object outside the apsides of an osculating ellipse.

Its short-period terms are a few times J2 R²/p, which is under 7 km for any orbit.
"""

_APOGEE_SHARE = 2e-3
"""Added to that, as a share of the apogee's radius. Assumed.

The apsides of a high orbit move more: by the Sun and Moon, and by J2's potential at its perigee.
"""

_HALF_ARC_IN_CHORDS = 0.52
"""An object's arc reaches half a step from its sample, which is half the longest chord of a step.

The other 4% allows for the curve, and for a speed that peaks at perigee between two samples.
"""

_HALF_ARC_RISE = 0.75
"""How far the radius can move in half a step, as a share of its larger move to a next sample.

For a parabola r = bx + cx², half a step gives |b|/2 + |c|/4 at most, and the larger whole step
|b| + |c|. So 0.5 would do, and the rest allows for higher terms.
"""

_PATH_SAMPLES = 9
"""On each arc of the path. They are h ≤ 15 s apart."""

_PATH_RADIUS_FACTOR = 1.02
"""The point of an arc that is farthest from its middle is an end, or close to another sample."""

_SAGITTA_FACTOR = 1.1
"""An arc is farthest from its chord at or near its middle, as its acceleration is nearly even."""

_SLACK_KM = 1.0
"""Added to bounds that come from samples, which a curve passes by a h²/8 at most.

For the path, that is under 1 km up to an acceleration a of 3.6 g. It also covers the few metres by
which an object's polynomial is in error.
"""


@dataclass(frozen=True)
class ScreeningBatch:
    """Some objects, a path, and a window of ``window_s`` that opens at the UTC ``start_s``.

    It is all that a worker process needs. The zones' half-axes have an entry for each object.
    """

    sets: Sequence[ElementSet]
    in_track_km: Array
    cross_track_km: Array
    path: LaunchPath
    start_s: float
    window_s: float


class SievedBatch(NamedTuple):
    """The pairs that may come near, and whether SGP4 failed at any time for each object."""

    pairs: ArcPairs
    failed: Mask


@dataclass(frozen=True)
class _SampledTracks:
    """Some of a batch's objects, at each step.

    Attributes:
        position_km: Of shape (objects, times, 3). It is NaN where SGP4 failed.
    """

    object_index: Index
    time_s: Array
    position_km: Array


class _ArcIndices(NamedTuple):
    """For each pair: a row and a column of the sampled tracks, and an arc of the path."""

    track: Index
    sample: Index
    path_arc: Index


def sieve(batch: ScreeningBatch) -> SievedBatch:
    arcs_s = batch.path.arcs_s
    samples_s = np.linspace(arcs_s[:, 0], arcs_s[:, 1], _PATH_SAMPLES, axis=1)
    path_km = floats(batch.path.position_km(samples_s)).reshape(-1, _PATH_SAMPLES, 3)

    shares_heights, failed = _apogee_perigee_filter(batch, norm(path_km))
    tracks = _sampled_tracks(batch, np.flatnonzero(shares_heights))
    failed[tracks.object_index] |= np.isnan(tracks.position_km[..., 0]).any(axis=1)

    near = _shell_and_sphere_filters(batch, tracks, path_km)
    pairs = _arc_pairs(batch, tracks, near)
    return SievedBatch(pairs[_chord_filter(pairs, path_km, near.path_arc)], failed)


def _apogee_perigee_filter(batch: ScreeningBatch, path_radii_km: Array) -> tuple[Mask, Mask]:
    """Which objects may come to the path's heights, and which have no orbit.

    The apsides are the extremes of those at the start, the middle and the end, which covers decay.
    An object with no orbit has NaN for them. It is kept, and screened wherever SGP4 does place it.
    """
    utc_s = batch.start_s + np.linspace(0, batch.window_s + batch.path.last_s, 3)
    with np.errstate(invalid="ignore"):
        orbits = Conic.from_state(EARTH.mu_km3_s2, *teme_states(batch.sets, utc_s))
        perigee_km = orbits.periapsis_km.min(axis=1)
        apogee_km = orbits.apoapsis_km.max(axis=1)
        margin_km = _J2_SHORT_PERIOD_KM + batch.in_track_km + _APOGEE_SHARE * apogee_km
        stays_above = perigee_km - margin_km > path_radii_km.max(initial=0)
        stays_below = apogee_km + margin_km < path_radii_km.min(initial=np.inf)
    return ~(stays_above | stays_below), ~np.isfinite(apogee_km)


def _sampled_tracks(batch: ScreeningBatch, object_index: Index) -> _SampledTracks:
    """From the first liftoff's first arc to the last one's last, and a stencil beyond both."""
    first_flight_s = batch.path.arcs_s.min(initial=batch.path.last_s)
    last_flight_s = batch.path.arcs_s.max(initial=0)
    first_step = first_flight_s // TRACK_STEP_S + STENCIL[0] - 1
    end_step = (batch.window_s + last_flight_s) / TRACK_STEP_S + STENCIL[-1] + 3
    time_s = TRACK_STEP_S * np.arange(first_step, end_step)

    utc_s = batch.start_s + time_s
    teme_km, _ = teme_states([batch.sets[index] for index in object_index], utc_s)
    return _SampledTracks(object_index, time_s, rotated_about_z(teme_km, -EARTH.spin_rad(utc_s)))


def _shell_and_sphere_filters(
    batch: ScreeningBatch, tracks: _SampledTracks, path_km: Array
) -> _ArcIndices:
    """The pairs whose shells overlap, and whose bounding spheres do, with the zone added to each.

    ``fmin`` and ``fmax`` pass over NaN, so an object that SGP4 loses keeps the rest of its track.
    """
    zone_km = batch.in_track_km[tracks.object_index]
    radius_km = norm(tracks.position_km)
    radius_squared = radius_km**2
    half_shell_km = _half_arc_rise_km(radius_km) + zone_km[:, np.newaxis]
    inner_km = radius_km - half_shell_km
    outer_km = radius_km + half_shell_km
    innermost_km = np.fmin.reduce(inner_km, axis=1, initial=np.inf)
    outermost_km = np.fmax.reduce(outer_km, axis=1, initial=0)

    chords_km = norm(np.diff(tracks.position_km, axis=1))
    sphere_km = _HALF_ARC_IN_CHORDS * np.fmax.reduce(chords_km, axis=1, initial=0) + zone_km

    found = [np.empty((3, 0), np.intp)]
    for path_arc, arc_km in enumerate(path_km):
        path_inner_km = norm(arc_km).min() - _SLACK_KM
        path_outer_km = norm(arc_km).max() + _SLACK_KM
        rows = np.flatnonzero((innermost_km < path_outer_km) & (outermost_km > path_inner_km))

        # The samples whose arcs are flown while some liftoff of the window is on this arc.
        first_flight_s, last_flight_s = batch.path.arcs_s[path_arc]
        first = tracks.time_s.searchsorted(first_flight_s - TRACK_STEP_S / 2)
        end = tracks.time_s.searchsorted(last_flight_s + batch.window_s + TRACK_STEP_S / 2)

        # |p - c| < R is tested as p² - 2 p·c < R² - c²: one matrix product, with no array of p - c.
        centre_km = arc_km[_PATH_SAMPLES // 2]
        path_sphere_km = _PATH_RADIUS_FACTOR * norm(arc_km - centre_km).max()
        both_spheres_km = sphere_km[rows, np.newaxis] + path_sphere_km
        twice_dot_km2 = tracks.position_km[rows, first:end] @ (2 * centre_km)
        limit_km2 = both_spheres_km**2 - centre_km @ centre_km
        row, column = np.nonzero(radius_squared[rows, first:end] - twice_dot_km2 < limit_km2)
        track = rows[row]
        sample = first + column

        overlaps = inner_km[track, sample] < path_outer_km
        overlaps &= outer_km[track, sample] > path_inner_km
        found.append(np.stack([track, sample, np.full_like(track, path_arc)])[:, overlaps])
    return _ArcIndices(*np.hstack(found))


def _half_arc_rise_km(radius_km: Array) -> Array:
    """How far the radius can move within each sample's arc, for radii of shape (objects, times)."""
    steps_km = np.diff(radius_km, axis=1, prepend=radius_km[:, :1], append=radius_km[:, -1:])
    steps_km = np.abs(steps_km)
    return floats(_HALF_ARC_RISE * np.fmax(steps_km[:, 1:], steps_km[:, :-1]) + _SLACK_KM)


def _arc_pairs(batch: ScreeningBatch, tracks: _SampledTracks, near: _ArcIndices) -> ArcPairs:
    stencils = near.sample[:, np.newaxis] + STENCIL
    samples_km = tracks.position_km[near.track[:, np.newaxis], stencils]
    object_index = tracks.object_index[near.track]
    return ArcPairs(
        path=batch.path,
        object_index=object_index,
        sample_s=tracks.time_s[near.sample],
        coefficients_km=arc_coefficients_km(samples_km),
        first_flight_s=batch.path.arcs_s[near.path_arc, 0],
        last_flight_s=batch.path.arcs_s[near.path_arc, 1],
        in_track_km=batch.in_track_km[object_index],
        cross_track_km=batch.cross_track_km[object_index],
    )


def _chord_filter(pairs: ArcPairs, path_km: Array, path_arc: Index) -> Mask:
    """Which pairs may come near. An arc lies within its sagitta of its chord, and so

    distance between the arcs ≥ distance between the chords - both sagittas
    """
    begin_km = pairs.object_position_km(pairs.sample_s - TRACK_STEP_S / 2)
    middle_km = pairs.object_position_km(pairs.sample_s)
    end_km = pairs.object_position_km(pairs.sample_s + TRACK_STEP_S / 2)
    object_sagitta_km = norm(middle_km - (begin_km + end_km) / 2)

    path_chords_km = np.linspace(path_km[:, 0], path_km[:, -1], _PATH_SAMPLES, axis=1)
    path_sagitta_km = norm(path_km - path_chords_km).max(axis=1)[path_arc]

    chords_km = segment_distance_km(begin_km, end_km, path_km[path_arc, 0], path_km[path_arc, -1])
    sagittas_km = _SAGITTA_FACTOR * (object_sagitta_km + path_sagitta_km)
    return np.asarray(chords_km < pairs.in_track_km + sagittas_km + _SLACK_KM)


def segment_distance_km(a_km: Array, b_km: Array, c_km: Array, d_km: Array) -> Array:
    """The least distance between the segments from a to b and from c to d (Lumelsky 1985).

    With u = b - a, v = d - c and w = a - c, it is the least |w + s u - t v| for s and t in 0..1.
    s is first that of the two whole lines, t is the best for that s, and s the best for that t.
    Each is cut to 0..1 in turn. The points have shape (n, 3).

        s = ((u·v)(v·w) - (u·w) v²) / (u² v² - (u·v)²)
        t = (s u·v + v·w) / v²,   s = (t u·v - u·w) / u²
    """
    tiny = 1e-9  # keeps the divisors from zero, for a point or for parallel lines
    u = b_km - a_km
    v = d_km - c_km
    w = a_km - c_km
    uu = dot(u, u) + tiny
    vv = dot(v, v) + tiny
    uv = dot(u, v)
    uw = dot(u, w)
    vw = dot(v, w)
    s = np.clip((uv * vw - uw * vv) / np.maximum(uu * vv - uv**2, tiny), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return norm(w + scaled(u, s) - scaled(v, t))
