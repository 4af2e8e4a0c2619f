"""``planner compare blackouts``: closures beside scipy's minima, and a scan of each second."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from skyfield.framelib import itrs
from skyfield.sgp4lib import TEME

from planner.context import Context
from planner.crosscheck.comparison import Comparison
from planner.crosscheck.frames import normalised, skyfield_time
from planner.formats.records import ElementSet
from planner.missions.blackouts.blackouts import NOTICE, Screening
from planner.missions.blackouts.objects import states_of
from planner.missions.blackouts.path import LOWEST_KM, Path
from planner.missions.blackouts.request import BlackoutRequest
from planner.missions.blackouts.screen import screen
from planner.numerics.arrays import Array, Mask, floats
from planner.results import Result
from planner.sky.bodies import EARTH
from planner.targets.elements import label

EDGE_S = 0.1
_DISTANCE_KM = 0.02
_MOST_CLOSURES, _MOST_SCANNED, _MOST_PAIRS = 6, 12, 6e6


def compare_blackouts(request: BlackoutRequest, context: Context) -> Result:
    screening = Screening.from_request(request.model_copy(update={"margin_s": 0}), context)
    result, comparison = screening.result(map(screen, screening.chunks()), context), Comparison()
    sets, start_s = screening.objects.sets, screening.start_s
    places = {(elements.number, label(elements)): at for at, elements in enumerate(sets)}
    owners = np.array([places[row.number, row.name] for row in result], np.intp)
    edges_s = np.column_stack([result.seconds("open"), result.seconds("close")]) - start_s
    for row in _spread(len(result), _MOST_CLOSURES):
        _compare_closure(comparison, screening, owners[row], result.take(np.array([row])))
    length_s = min(screening.length_s, _MOST_PAIRS / max(screening.path.last_s, 1))
    early = np.unique(owners[edges_s[:, 0] < length_s])
    scanned = {
        *early[_spread(len(early), _MOST_SCANNED // 2)],
        *_spread(len(sets), _MOST_SCANNED // 2),
    }
    for at in sorted(scanned):
        zone_km = screening.zones_km[:, screening.kinds[at]]
        closed = scanned_seconds(sets[at], zone_km, screening.path, start_s, length_s)
        ours = closed_seconds(edges_s[owners == at], closed)
        comparison.count(
            f"{sets[at].number or label(sets[at])}: seconds", int(ours.sum()), int(closed.sum())
        )
        if np.any(ours != closed):
            comparison.count("  that differ", int(np.sum(ours != closed)), 0)
    return comparison.result(
        "Blackouts, checked",
        result.inputs,
        result.warnings,
        [
            f"{min(len(result), _MOST_CLOSURES)} of {len(result)} closures beside scipy on "
            f"skyfield's frames. Then the closed seconds of {len(scanned)} objects, by brute force "
            f"over the first {length_s:.0f} s.",
            NOTICE,
        ],
    )


def _spread(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, min(count, most)).astype(int).tolist()))


def _track(elements: ElementSet, utc_s: Array) -> tuple[Array, Array]:
    """Earth-fixed positions, and unit vectors along the track in space."""
    time, (position, velocity) = skyfield_time(utc_s), floats(states_of([elements], utc_s))[:, 0]
    to_fixed = np.einsum("ijn,kjn->nik", itrs.rotation_at(time), TEME.rotation_at(time))
    forward = normalised(np.cross(np.cross(position, velocity), position))
    return np.einsum("nik,nk->ni", to_fixed, position), np.einsum("nik,nk->ni", to_fixed, forward)


def _in_zones(apart: Array, forward: Array, zone_km: Array) -> Array:
    along = np.sum(apart * forward, axis=-1, keepdims=True)
    return floats((apart - along * forward) / zone_km[1] + along * forward / zone_km[0])


def _compare_closure(comparison: Comparison, screening: Screening, owner: int, one: Result) -> None:
    elements, path, row = screening.objects.sets[owner], screening.path, one[0]
    flown_s = np.unique(np.linspace(path.pieces_s[:, 0], path.pieces_s[:, 1], 13))

    def least(liftoff_s: float, zone_km: Array) -> float:
        def size(after_s: Array) -> Array:
            position, forward = _track(elements, liftoff_s + after_s)
            return floats(
                np.linalg.norm(_in_zones(path.at(after_s) - position, forward, zone_km), axis=1)
            )

        # The ten seconds either side of the nearest samples, where the rule holds.
        sizes, found = size(flown_s), []
        for at in np.argsort(sizes)[:3]:
            near = flown_s[np.abs(flown_s - flown_s[at]) < 10.5]
            best = minimize_scalar(
                lambda x, near=near: size(near[:1] + x)[0] ** 2,
                bounds=(0, np.ptp(near)),
                options={"xatol": 1e-4},
            )
            found.append(min(best.fun**0.5, sizes[at]))
        return float(min(found))

    name, zone_km = str(row.number or row.name), screening.zones_km[:, screening.kinds[owner]]
    closest_s = one.seconds("closest_liftoff")[0]
    comparison.value(
        f"{name}: distance", row.least_distance_km, least(closest_s, np.ones(2)), "km", _DISTANCE_KM
    )
    for edge in ("open", "close"):
        time_s = one.seconds(edge)[0]
        if 0.01 < time_s - screening.start_s < screening.length_s - 0.01:
            reach_s = min(1, (row.close - row.open).total_seconds() / 2)
            root_s = _root_near(lambda t: least(t, zone_km) - 1, time_s, reach_s)
            comparison.time(f"  {edge}", time_s, root_s, EDGE_S)


def _root_near(function: Callable[[float], float], time_s: float, reach_s: float) -> float:
    try:
        return time_s + float(brentq(lambda x: function(time_s + x), -reach_s, reach_s, xtol=1e-3))
    except ValueError:  # there is none
        return np.nan


def scanned_seconds(
    elements: ElementSet, zone_km: Array, path: Path, start_s: float, length_s: float
) -> Mask:
    """Whether each whole second of a window is closed. Within a second, both move in a line."""
    after_s = np.arange(np.ceil(path.first_s), path.last_s + 1e-9)
    ours = path.at(after_s)
    position, forward = _track(
        elements, start_s + after_s[0] + np.arange(len(after_s) + int(length_s))
    )
    height = EARTH.height_km(ours) - LOWEST_KM
    with np.errstate(all="ignore"):  # the share of each second in which the rule holds
        crossing = height[:-1] / (height[:-1] - height[1:])
    first, last = np.where(height[:-1] > 0, 0, crossing), np.where(height[1:] > 0, 1, crossing)
    holds, closed = (height[:-1] > 0) | (height[1:] > 0), np.zeros(int(length_s) + 1, bool)
    mine, theirs = np.ascontiguousarray(ours.T), np.ascontiguousarray(position.T)
    for second in range(len(closed)):
        x, y, z = apart = mine - theirs[:, second : second + len(ours)]
        rows = np.flatnonzero(holds & ((x * x + y * y + z * z)[:-1] < (zone_km[0] + 25) ** 2))
        if not len(rows):
            continue
        before, after = (
            _in_zones(apart.T[rows + k], forward[second + rows + k], zone_km) for k in (0, 1)
        )
        step = after - before
        share = -np.sum(before * step, axis=1) / np.maximum(np.sum(step * step, axis=1), 1e-20)
        nearest = before + np.clip(share, first[rows], last[rows])[:, np.newaxis] * step
        closed[second] = np.any(np.linalg.norm(nearest, axis=1) < 1)
    return closed


def closed_seconds(edges_s: Array, scanned: Mask) -> Mask:
    """The same by some closures. Within the tolerance of an edge, the scan's word stands."""
    seconds = np.arange(len(scanned))[:, np.newaxis]
    inside = np.any((seconds >= edges_s[:, 0] - 1e-3) & (seconds <= edges_s[:, 1] + 1e-3), axis=1)
    ends_s = edges_s[(edges_s > 1e-3) & (edges_s < len(scanned) - 1.001)]
    return np.where(np.any(np.abs(seconds - ends_s) < EDGE_S, axis=1), scanned, inside)
