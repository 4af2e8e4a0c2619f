"""Which of a catalogue's objects are screened, as what kind, and under whose name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from planner.context import Context
from planner.errors import InputError, quoted, suggestion
from planner.formats.records import ElementSet
from planner.missions.blackouts.catalogue import (
    Catalogue,
    CataloguedObject,
    FlaggedObject,
    age_days,
    read_catalogue,
)
from planner.missions.blackouts.docking import hosts_of
from planner.missions.blackouts.request import BlackoutRequest
from planner.missions.blackouts.zones import ObjectKind, is_cargo_ship, is_station
from planner.targets import names
from planner.targets.element_arc import WARN_AGE_DAYS
from planner.targets.identity import is_placeholder
from planner.targets.messages import label

_MOST_NAMES_SUGGESTED_FROM = 2000


@dataclass(frozen=True)
class Population:
    """The objects of a request. Each is screened on its own elements, with its own zone.

    Attributes:
        sets: One element set for each object that is to be screened.
        kinds: The kind of each.
        hosts: For each, the index of the one whose name its closures take, which may be its own.
        old: Those of them whose epoch is far from the window.
        docked: How many objects fly with another, which stands for them.
        exempt: The names of those that the request leaves out.
        exempt_with: The names of those that are left out as docked to one of them.
    """

    catalogue: Catalogue
    sets: list[ElementSet]
    kinds: list[ObjectKind]
    hosts: list[int]
    old: list[FlaggedObject]
    docked: int
    exempt: list[str]
    exempt_with: list[str]


def find_population(
    request: BlackoutRequest, context: Context, window_utc_s: tuple[float, float], flight_s: float
) -> Population:
    """For a window's first and last liftoff, and a flight of some length."""
    open_s, close_s = window_utc_s
    middle_s = (open_s + close_s) / 2
    catalogue = read_catalogue(request, context, middle_s)
    objects = with_crewed(catalogue.objects, request.crewed)
    span_s = (open_s, close_s + flight_s)

    hosts = hosts_of(objects, span_s)
    docked = sum(1 for index, host in enumerate(hosts) if host != index)
    named = {index for name in request.exempt for index in _exempt_by(name, objects)}
    stations = {hosts[index] for index in named if _is_part_of_station(index, objects, hosts)}
    exempt = stations | {index for index in named if hosts[index] not in stations}
    exempt_with = {index for index, host in enumerate(hosts) if host in stations} - exempt

    left_out = exempt | exempt_with
    screened = [each for index, each in enumerate(objects) if index not in left_out]
    sets = [each.elements for each in screened]
    return Population(
        catalogue=catalogue,
        sets=sets,
        kinds=[each.kind for each in screened],
        hosts=hosts_of(screened, span_s) if left_out else hosts,
        old=list(_old_objects(sets, middle_s)),
        docked=docked,
        exempt=[label(objects[index].elements) for index in sorted(exempt)],
        exempt_with=[label(objects[index].elements) for index in sorted(exempt_with)],
    )


def with_crewed(
    objects: Sequence[CataloguedObject], queries: Sequence[str]
) -> list[CataloguedObject]:
    """Every object that one of some names or numbers fits is crewed, even if it fits several."""
    crewed = {known for query in queries for known in _matches(query, objects, "crewed")}
    return [each._replace(kind="crewed") if each.known_as in crewed else each for each in objects]


def _is_part_of_station(
    index: int, objects: Sequence[CataloguedObject], hosts: Sequence[int]
) -> bool:
    """Whether a rendezvous with an object is one with a station: it is that, or a ship at it.

    Nothing else takes others with it. A satellite that a station has just let go is beside it too,
    and the satellites of one launch often share their elements.
    """
    target = objects[index]
    is_ship = target.kind == "crewed" or is_cargo_ship(target.elements)
    return is_ship and is_station(objects[hosts[index]].elements)


def _old_objects(sets: Sequence[ElementSet], utc_s: float) -> Iterator[FlaggedObject]:
    for elements in sets:
        days = age_days(elements, utc_s)
        if days > WARN_AGE_DAYS:
            yield FlaggedObject.of(elements, f"its epoch is {days:.0f} days away")


def _exempt_by(query: str, objects: Sequence[CataloguedObject]) -> list[int]:
    """One object, which has several indices if its element sets disagree."""
    found = _matches(query, objects, "exempt")
    number = names.wanted_number(query)
    if number is not None and not query.strip().isdigit():
        # Where the ISS is not in the catalogue, ISS does not mean ISS DEB.
        found = [each for each in found if each.number == number or is_placeholder(each.number)]
    if not found:
        raise _not_among(query, objects, "exempt")
    target = names.only_match(query, found, "exempt")
    return [index for index, each in enumerate(objects) if each.known_as == target]


def _matches(query: str, objects: Sequence[CataloguedObject], option: str) -> list[names.Identity]:
    found = names.matches(query, list(dict.fromkeys(each.known_as for each in objects)))
    if not found:
        raise _not_among(query, objects, option)
    return found


def _not_among(query: str, objects: Sequence[CataloguedObject], option: str) -> InputError:
    known = (each.known_as.name for each in objects[:_MOST_NAMES_SUGGESTED_FROM])
    return InputError(
        f"{quoted(query)} is not among the objects that can be screened.",
        option,
        code="unknown_target",
        remedy=suggestion(query, known) or "Check its name.",
    )
