"""What element and ephemeris files hold, whatever their form."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.errors import quoted
from planner.numerics.arrays import Array

SGP4 = "SGP4"


def require_sgp4(ephemeris_type: str) -> None:
    """Types 0 to 3 have all been used for SGP4's elements. Raises ValueError for any other."""
    if ephemeris_type not in ("", "0", "1", "2", "3"):
        kinds = {"4": "SGP4-XP", "6": "special-perturbations"}
        raise ValueError(
            f"these are {kinds.get(ephemeris_type, 'unknown')} elements (type "
            f"{ephemeris_type[:9]}), which SGP4 would propagate wrongly. Use ordinary SGP4 "
            "elements, or an OEM ephemeris"
        )


class ElementSet(NamedTuple):
    """Mean elements, in the units of a TLE or OMM."""

    name: str
    number: int | None
    designator: str
    epoch_s: float
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    anomaly_deg: float
    bstar: float
    mean_motion_dot: float = 0.0
    mean_motion_ddot: float = 0.0
    theory: str = SGP4
    frame: str = "TEME"

    def checked(self) -> "ElementSet":
        """Itself, or ValueError if a value lies outside what an orbit can have."""
        if not 0 <= self.eccentricity < 1:
            raise ValueError(f"the eccentricity {self.eccentricity:g} is outside 0..1")
        if not 0 <= self.inclination_deg <= 180:
            raise ValueError(f"the inclination {self.inclination_deg:g} is outside 0..180")
        if not 0 < self.mean_motion_rev_day < 20:
            raise ValueError(f"the mean motion {self.mean_motion_rev_day:g} is outside 0..20 a day")
        if max(abs(self.node_deg), abs(self.perigee_deg), abs(self.anomaly_deg)) > 360:
            raise ValueError("an angle is over 360 degrees")
        if abs(self.bstar) > 1000:
            raise ValueError(f"the drag term {self.bstar:g} is too large to be real")
        return self


class ElementSets:
    """A list of sets, packed into a third of the memory so that a whole catalogue fits easily."""

    _WIDTH = 10

    def __init__(self) -> None:
        self._numbers = array("d")
        self._labels: list[tuple[str, int | None, str]] = []
        self._other_theories: dict[int, tuple[str, str]] = {}

    def append(self, elements: ElementSet) -> None:
        if elements.theory != SGP4:
            self._other_theories[len(self)] = elements.theory, elements.frame
        self._numbers.extend(elements[3:13])
        self._labels.append(elements[:3])

    def __len__(self) -> int:
        return len(self._labels)

    def __getitem__(self, index: int) -> ElementSet:
        labels, index = self._labels[index], index % len(self._labels)
        first, theory = index * self._WIDTH, self._other_theories.get(index, (SGP4, "TEME"))
        return ElementSet._make((*labels, *self._numbers[first : first + self._WIDTH], *theory))

    def labels(self) -> Iterator[tuple[str, int | None, str]]:
        """Each set's name, number and designator."""
        return iter(self._labels)

    def __iter__(self) -> Iterator[ElementSet]:
        return map(self.__getitem__, range(len(self)))


@dataclass(frozen=True)
class Segment:
    """A run of states that may be interpolated, between ``start_s`` and ``stop_s``.

    ``lines`` has each state's line in its file. ``cut_short`` says that the states end before
    the stop time that the file declares.
    """

    name: str
    designator: str
    centre: str
    frame: str
    start_s: float
    stop_s: float
    utc_s: Array
    position_km: Array
    velocity_km_s: Array
    lines: Sequence[int] = ()
    frame_epoch_s: float | None = None
    cut_short: bool = False


@dataclass(frozen=True)
class Damage:
    """An element set that could not be read, and as much as is known of whose it is."""

    line: int
    reason: str
    name: str = ""
    number: int | None = None
    designator: str = ""

    def message(self, source: str) -> str:
        return f"{source}, line {self.line}: {self.reason}."

    def warning(self, source: str) -> str:
        return f"Skipped an element set. {self.message(source)}"


@dataclass
class Contents:
    sets: ElementSets = field(default_factory=ElementSets)
    segments: list[Segment] = field(default_factory=list)
    damage: list[Damage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def catalogue_number(text: str) -> int:
    """A catalogue number of up to nine digits."""
    if not re.fullmatch(r"\+?\d{1,9}", text.strip(), re.ASCII):
        raise ValueError(f"{quoted(text)} is not a catalogue number of up to nine digits")
    return int(text)
