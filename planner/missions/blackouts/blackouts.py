"""``planner blackouts``: the closures of a window, and the times that stay clear."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.context import Context
from planner.errors import DataUnavailableError, counted
from planner.missions.blackouts.objects import KINDS, Doubt, Objects, doubt, find_objects, kind_of
from planner.missions.blackouts.path import Path, find_path
from planner.missions.blackouts.request import BlackoutRequest
from planner.missions.blackouts.rough import widening_km
from planner.missions.blackouts.screen import Chunk, Closures, Screened, load_per_object, sample
from planner.numerics.arrays import Array, Index, floats
from planner.results import Column, Result, instants
from planner.sky.timescales import iso_text, minute_text
from planner.targets.elements import WARN_AGE_DAYS, label

NOTICE = "A planning aid on public elements, and no clearance."

_CREWED_KM = 200.0, 50.0
_SAMPLES_A_CHUNK = 400_000
_MOST_IN_A_TABLE, _MOST_NAMED = 30, 5
_TOUCHING_S = 2e-3


@dataclass(frozen=True)
class Screening:
    request: BlackoutRequest
    start_s: float
    path: Path
    objects: Objects

    @classmethod
    def from_request(cls, request: BlackoutRequest, context: Context) -> "Screening":
        start_s = request.start.timestamp() if request.start else context.now_s() // 1
        path = find_path(request, context)
        return cls(
            request, start_s, path, find_objects(request, context, start_s + 30 * request.minutes)
        )

    @property
    def length_s(self) -> float:
        return 60 * self.request.minutes

    @cached_property
    def kinds(self) -> Index:
        return np.array([KINDS.index(kind_of(elements)) for elements in self.objects.sets], np.intp)

    @cached_property
    def zones_km(self) -> Array:
        """Along the track and across it, for each kind: of shape (2, 3)."""
        request = self.request
        crewed = [request.crewed_km] * 2 if request.crewed_km else _CREWED_KM
        zones = floats([crewed, [request.payload_km] * 2, [request.debris_km] * 2]).T
        return (
            np.full_like(zones, request.sphere_km) if request.sphere_km else zones
        ) + widening_km(request)

    def chunks(self) -> Iterator[Chunk]:
        """Their window is wider by the margin, which a closure just outside it would cross."""
        margin_s, sets = self.request.margin_s, self.objects.sets
        window = self.start_s - margin_s, self.length_s + 2 * margin_s
        load = load_per_object(window[1], self.path.last_s, self.zones_km[0, 1:].max())
        size = max(int(_SAMPLES_A_CHUNK / load), 1)
        for first in range(0, max(len(sets), 1), size):
            zones_km = self.zones_km[:, self.kinds[first : first + size]]
            yield Chunk(sets[first : first + size], zones_km, self.path, *window)

    def result(self, screened: Iterable[Screened], context: Context) -> Result:
        parts, failed = [], np.empty(0, bool)
        for part in screened:
            parts.append(part.closures._replace(owner=part.closures.owner + len(failed)))
            failed = np.append(failed, part.failed)
            if len(part.failed) < len(self.kinds):
                context.progress(len(failed), len(self.kinds))
        found = Closures._make(map(np.concatenate, zip(*parts, strict=True)))
        margin_s, length_s = self.request.margin_s, self.length_s
        found = found._replace(
            open_s=np.maximum(found.open_s - 2 * margin_s, 0),
            close_s=np.minimum(found.close_s, length_s),
            closest_s=found.closest_s - margin_s,
        )
        lost = [
            doubt(self.objects.sets[at], "SGP4 gives no orbit") for at in np.flatnonzero(failed)
        ]
        return self._reported(_joined(found), [*self.objects.unusable, *lost])

    def _reported(self, found: Closures, unscreened: list[Doubt]) -> Result:
        objects, clear_s = self.objects, self.start_s + _clear_s(found, self.length_s)
        share = (
            float(np.clip(1 - np.sum(clear_s[:, 1] - clear_s[:, 0]) / self.length_s, 0, 1))
            if len(found.owner)
            else 0.0
        )
        screened = len(objects.sets) + len(objects.unusable) - len(unscreened)
        if unscreened and not screened:
            raise DataUnavailableError(
                f"No object could be screened. Of {unscreened[0].name}, {unscreened[0].reason}. "
                "Give elements from near the window's date, with --catalog or --group."
            )
        lost = {each[:2] for each in unscreened}
        old = [each for each in objects.old if each[:2] not in lost]
        unsound = f" {len(old):,} had old elements." * bool(old)
        unsound += f" {len(unscreened):,} more could not be screened." * bool(unscreened)
        nearest = np.sort(np.argsort(found.distance_km)[:_MOST_IN_A_TABLE])
        counts = ", ".join(
            f"{np.sum(self.kinds[found.owner] == at):,} {kind}" for at, kind in enumerate(KINDS)
        )
        shown = f" The {len(nearest)} nearest are shown; --format csv gives all." * (
            len(nearest) < len(found.owner)
        )
        return Result(
            f"Blackouts from {minute_text(self.start_s)} UTC: a planning aid, and no clearance",
            self._columns(found),
            self.request.echo() | {"start": iso_text(self.start_s)},
            [
                f"{NOTICE} The analysis that counts comes from the range's authority.",
                *_doubts(unscreened, "could not be screened, and may close any time"),
                *_doubts(old, f"had elements over {WARN_AGE_DAYS} days old, and may be elsewhere"),
                *self.path.warnings,
                *objects.warnings,
            ],
            [f"Closures: {counts}.{shown}", *self._zone_notes()],
            {
                "clear": [list(map(iso_text, span)) for span in clear_s.tolist()],
                "closed_share": share,
                "screened": screened,
                "docked": objects.docked,
                "exempt": objects.exempt,
                "unscreened": [each._asdict() for each in unscreened],
                "old": [each._asdict() for each in old],
                "zones_km": dict(zip(KINDS, self.zones_km.T.tolist(), strict=True)),
                "notice": NOTICE,
            },
            table_rows=nearest.tolist(),
            preface=_clear_table(
                clear_s,
                f"{share:.1%} of {self.request.minutes:g} minutes is closed, by "
                f"{counted(screened, 'object')} screened.{unsound}",
            ),
        )

    def _columns(self, found: Closures) -> list[Column]:
        sets = [self.objects.sets[at] for at in found.owner.tolist()]
        return [
            Column("open", instants(self.start_s + found.open_s), "Closed from", rounded=-1),
            Column("close", instants(self.start_s + found.close_s), "Until", rounded=1),
            Column("number", np.array([elements.number for elements in sets], object), "Number"),
            Column("name", np.array(list(map(label, sets)), str), "Name"),
            Column("kind", np.array(KINDS)[self.kinds[found.owner]], "Kind", drop_order=1),
            Column("least_distance_km", found.distance_km, "Miss", 2),
            Column("closest_time", instants(self.start_s + found.closest_s + found.flown_s)),
            Column("closest_liftoff", instants(self.start_s + found.closest_s)),
            Column("flight_s", found.flown_s, "MET", 0, drop_order=2),
            Column("notice", np.full(len(sets), NOTICE)),
        ]

    def _zone_notes(self) -> list[str]:
        zones = (
            f"{kind} {along:g}{f' by {across:g}' * (along != across)}"
            for kind, (along, across) in zip(KINDS, self.zones_km.T.tolist(), strict=True)
        )
        exempt = [f"Exempt: {', '.join(self.objects.exempt)}."] * bool(self.objects.exempt)
        return [f"Zones in km: {', '.join(zones)}.", *exempt]


class Blackouts(NamedTuple):
    screening: Screening
    result: Result


def _joined(found: Closures) -> Closures:
    """One for each run of an object's closures that touch, in order of time."""
    found = Closures._make(values[np.lexsort((found.open_s, found.owner))] for values in found)
    apart_s = 1e6 * np.cumsum(np.diff(found.owner, prepend=-1) != 0)
    reached_s = np.maximum.accumulate(found.close_s + apart_s)
    first = np.flatnonzero(found.open_s + apart_s > np.append(-1, reached_s[:-1]) + _TOUCHING_S)
    run = np.repeat(np.arange(len(first)), np.diff(first, append=len(apart_s)))
    nearest = np.lexsort((found.distance_km, run))[first]
    joined = Closures._make(values[nearest] for values in found)
    joined = joined._replace(
        open_s=found.open_s[first], close_s=np.maximum.reduceat(found.close_s, first)
    )
    return Closures._make(values[np.lexsort((joined.owner, joined.open_s))] for values in joined)


def _clear_s(found: Closures, length_s: float) -> Array:
    gaps = np.column_stack(
        [np.append(0, np.maximum.accumulate(found.close_s)), np.append(found.open_s, length_s)]
    )
    return floats(gaps[gaps[:, 1] > gaps[:, 0] + _TOUCHING_S])


def _clear_table(clear_s: Array, summary: str) -> Result:
    """In whole seconds that are wholly clear."""
    first_s, last_s = np.ceil(clear_s[:, 0] - 1e-6), np.floor(clear_s[:, 1] + 1e-6)
    rows = np.argsort(first_s - last_s, kind="stable")[
        : min(np.sum(last_s >= first_s), _MOST_IN_A_TABLE)
    ]
    rows, left = np.sort(rows), len(clear_s) - len(rows)
    columns = [
        Column("from", instants(first_s[rows]), "Clear from"),
        Column("to", instants(last_s[rows]), "Until"),
        Column("clear_s", (last_s - first_s)[rows], "Lasts", 0),
    ]
    shorter = f" {counted(left, 'shorter clear time')} can be had with --format json." * bool(left)
    return Result(
        summary + shorter + " No time is clear." * (not len(clear_s)), columns if len(rows) else []
    )


def _doubts(doubts: Sequence[Doubt], what: str) -> list[str]:
    named = ", ".join(each.name for each in doubts[:_MOST_NAMED])
    more = " and more, which JSON's summary names" * (len(doubts) > _MOST_NAMED)
    return [f"{counted(len(doubts), 'object')} {what}: {named}{more}."] * bool(doubts)


def least_distances_km(screening: Screening, count: int) -> tuple[Array, Array, Array]:
    """Liftoffs; for each kind the least distance at each; and how far each kind was looked for."""
    horizon_km = np.maximum(2 * screening.zones_km[0], 50)
    grid_s, done = np.linspace(0, screening.length_s, count), 0
    least_km = np.tile(horizon_km[:, np.newaxis], count)
    for chunk in screening.chunks():
        kinds, done = screening.kinds[done : done + len(chunk.sets)], done + len(chunk.sets)
        zones_km = np.tile(horizon_km[kinds], (2, 1))
        wide = Chunk(chunk.sets, zones_km, chunk.path, screening.start_s, screening.length_s)
        owner, place, distance_km = sample(wide, grid_s)
        np.minimum.at(least_km, (kinds[owner], place), distance_km)
    return screening.start_s + grid_s, least_km, horizon_km
