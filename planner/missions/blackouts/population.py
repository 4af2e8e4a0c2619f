"""The objects to keep clear of: where their elements come from, and which of them are screened."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.context import Context
from planner.errors import InputError, quoted, suggestion
from planner.formats.records import SGP4, ElementSet
from planner.formats.text import decode_pasted, read_text
from planner.messages import Message, warning
from planner.missions.blackouts.docking import hosts_of
from planner.missions.blackouts.request import BlackoutRequest
from planner.sky.timescales import DAY_S
from planner.targets import names
from planner.targets.cache import ElementCache
from planner.targets.element_arc import MAX_AGE_DAYS, WARN_AGE_DAYS
from planner.targets.groups import element_sets, from_group, histories_of
from planner.targets.identity import Histories, identity
from planner.targets.lookup import file_warnings
from planner.targets.messages import label

_MOST_NAMES_SUGGESTED_FROM = 2000


class FlaggedObject(NamedTuple):
    """An object that was not screened, or not soundly. JSON's summary has these fields."""

    number: int | None
    name: str
    reason: str

    @classmethod
    def of(cls, elements: ElementSet, reason: str) -> "FlaggedObject":
        return cls(elements.number, label(elements), reason)


@dataclass(frozen=True)
class Population:
    """The objects of a request.

    Attributes:
        sets: One element set for each object that is to be screened.
        old: Those of them whose epoch is far from the window.
        unusable: The objects that cannot be screened.
        docked: How many more fly with another, which stands for them.
        exempt: The names of those that the request leaves out.
    """

    sets: list[ElementSet]
    old: list[FlaggedObject]
    unusable: list[FlaggedObject]
    docked: int
    exempt: list[str]
    warnings: list[Message]


def find_population(request: BlackoutRequest, context: Context, utc_s: float) -> Population:
    """Each object has the element set whose epoch is nearest to a time."""
    sources = _read_sources(request, context)
    unusable = list(sources.damaged)
    usable = []
    for history in sources.merged():
        nearest = min(history, key=lambda elements: abs(elements.epoch_s - utc_s))
        if nearest.theory != SGP4 or nearest.frame != "TEME":
            unusable.append(FlaggedObject.of(nearest, "its elements are not SGP4's"))
        elif _age_days(nearest, utc_s) > MAX_AGE_DAYS:
            reason = f"its epoch is over {MAX_AGE_DAYS} days away"
            unusable.append(FlaggedObject.of(nearest, reason))
        else:
            usable.append(nearest)

    hosts = hosts_of(usable, utc_s)
    exempt = {hosts[_index_of_exempt(name, usable)] for name in request.exempt}
    independent = [index for index, host in enumerate(hosts) if host == index]
    sets = [usable[index] for index in independent if index not in exempt]
    return Population(
        sets=sets,
        old=list(_old_objects(sets, utc_s)),
        unusable=unusable,
        docked=len(usable) - len(independent),
        exempt=[label(usable[index]) for index in sorted(exempt)],
        warnings=sources.warnings,
    )


def _age_days(elements: ElementSet, utc_s: float) -> float:
    return abs(elements.epoch_s - utc_s) / DAY_S


def _old_objects(sets: Sequence[ElementSet], utc_s: float) -> Iterator[FlaggedObject]:
    for elements in sets:
        age_days = _age_days(elements, utc_s)
        if age_days > WARN_AGE_DAYS:
            yield FlaggedObject.of(elements, f"its epoch is {age_days:.0f} days away")


def _index_of_exempt(name: str, sets: Sequence[ElementSet]) -> int:
    known = [identity([elements]) for elements in sets]
    found = names.matches(name, known)
    if not found:
        near = suggestion(name, (each.name for each in known[:_MOST_NAMES_SUGGESTED_FROM]))
        raise InputError(
            f"{quoted(name)} is not among the objects.",
            "exempt",
            code="unknown_target",
            remedy=near or "Check its name.",
        )
    return known.index(names.only_match(name, found, "exempt"))


@dataclass
class _ElementSources:
    """The element sets of each file or group that has been read, and what was wrong with them."""

    histories: list[Histories] = field(default_factory=list)
    damaged: list[FlaggedObject] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def add_text(self, text: str, source: str, ignore_checksums: bool) -> None:
        contents = element_sets(text, source, ignore_checksums)
        self.histories.append(Histories(contents.sets))
        self.warnings += file_warnings(contents, source)
        for damage in contents.damage:
            place = f"{source}, line {damage.line}"
            self.damaged.append(FlaggedObject(None, place, damage.reason.removesuffix(".")))

    def add_group(self, group: str, context: Context) -> None:
        histories, warnings = from_group(group, context)
        self.histories.append(histories)
        self.warnings += warnings

    def add_cache(self, cache: ElementCache) -> None:
        numbers = dict.fromkeys(known.number or 0 for known in cache.objects())
        histories = (history for number in numbers for history in cache.histories(number))
        self.histories.append(histories_of(each for history in histories for each in history))
        self.warnings += cache.warnings
        self.warnings.append(
            warning(
                "cache_only",
                f"Only the cache's {len(numbers):,} objects were screened.",
                "--group active, or --catalog, gives more.",
            )
        )

    def merged(self) -> Histories:
        """One history for each object, however many sources hold it."""
        if len(self.histories) == 1:
            return self.histories[0]
        histories = (history for source in self.histories for history in source)
        return histories_of(elements for history in histories for elements in history)


def _read_sources(request: BlackoutRequest, context: Context) -> _ElementSources:
    texts = {str(path): read_text(path) for path in request.catalog}
    if request.elements:
        texts["the elements"] = decode_pasted(request.elements, "the elements")

    sources = _ElementSources()
    for source, text in texts.items():
        sources.add_text(text, source, request.ignore_checksums)
    for group in request.group:
        sources.add_group(group, context)
    if not sources.histories:
        sources.add_cache(ElementCache(context.cache_dir))
    return sources
