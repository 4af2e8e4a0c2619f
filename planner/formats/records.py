"""What element and ephemeris files hold, whatever their form."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.messages import Message, prefixed
from planner.numerics.arrays import Array

SGP4 = "SGP4"
LONGEST_NAME = 200
LONGEST_DESIGNATOR = 40

_SGP4_EPHEMERIS_TYPES = ("", "0", "1", "2", "3")
_OTHER_EPHEMERIS_TYPES = {"4": "SGP4-XP", "6": "special-perturbations"}
_CATALOGUE_NUMBER = re.compile(r"\+?\d{1,9}", re.ASCII)


def require_sgp4(ephemeris_type: str) -> None:
    """Types 0 to 3 have all been used for SGP4's elements. Any other is refused."""
    if ephemeris_type not in _SGP4_EPHEMERIS_TYPES:
        theory = _OTHER_EPHEMERIS_TYPES.get(ephemeris_type, "unknown")
        raise InputError(
            f"these are {theory} elements (type {ephemeris_type[:9]}), which SGP4 would propagate "
            "wrongly.",
            code="unsupported_file",
            remedy="Use ordinary SGP4 elements, or an OEM ephemeris.",
        )


class ElementSet(NamedTuple):
    """Mean elements, in the units of a TLE or OMM.

    Attributes:
        number: The catalogue number.
        designator: The international designator, such as ``1998-067A``.
        epoch_s: UTC, in seconds since 1970.
        node_deg: The right ascension of the ascending node, Ω.
        perigee_deg: The argument of perigee, ω.
        mean_anomaly_deg: The mean anomaly, M.
        bstar: SGP4's drag term B*, in inverse Earth radii.
        mean_motion_dot: As a TLE has it: ṅ/2, in rev/day².
        mean_motion_ddot: As a TLE has it: n̈/6, in rev/day³.
    """

    name: str
    number: int | None
    designator: str
    epoch_s: float
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    mean_anomaly_deg: float
    bstar: float
    mean_motion_dot: float = 0.0
    mean_motion_ddot: float = 0.0
    theory: str = SGP4
    frame: str = "TEME"

    def named(self, name: str, designator: str = "") -> "ElementSet":
        return self._replace(name=name[:LONGEST_NAME], designator=designator[:LONGEST_DESIGNATOR])

    def checked(self) -> "ElementSet":
        """Itself, or InputError if a value lies outside what an orbit can have."""
        if not 0 <= self.eccentricity < 1:
            cause = f"the eccentricity {self.eccentricity:g} is outside 0..1."
        elif not 0 <= self.inclination_deg <= 180:
            cause = f"the inclination {self.inclination_deg:g} is outside 0..180."
        elif not 0 < self.mean_motion_rev_day < 20:
            cause = f"the mean motion {self.mean_motion_rev_day:g} is outside 0..20 a day."
        elif max(abs(self.node_deg), abs(self.perigee_deg), abs(self.mean_anomaly_deg)) > 360:
            cause = "an angle is over 360 degrees."
        elif abs(self.bstar) > 1000:
            cause = f"the drag term {self.bstar:g} is too large to be real."
        else:
            return self
        raise InputError(cause, code="bad_value")


# An ElementSet's fields are three labels, ten numbers, and then its theory and frame.
_LABEL_COUNT = 3
_NUMBER_COUNT = 10


class ElementSets:
    """A list of sets, packed into a third of the memory so that a whole catalogue fits easily."""

    def __init__(self) -> None:
        self._numbers = array("d")
        self._labels: list[tuple[str, int | None, str]] = []
        self._theory_and_frame: dict[int, tuple[str, str]] = {}  # of the sets that are not SGP4's

    def append(self, elements: ElementSet) -> None:
        if elements.theory != SGP4:
            self._theory_and_frame[len(self)] = (elements.theory, elements.frame)
        self._numbers.extend(elements[_LABEL_COUNT:-2])  # type: ignore[arg-type]
        self._labels.append((elements.name, elements.number, elements.designator))

    def __len__(self) -> int:
        return len(self._labels)

    def __getitem__(self, index: int) -> ElementSet:
        labels = self._labels[index]
        if index < 0:
            index += len(self)
        first = index * _NUMBER_COUNT
        numbers = self._numbers[first : first + _NUMBER_COUNT]
        theory_and_frame = self._theory_and_frame.get(index, (SGP4, "TEME"))
        return ElementSet._make((*labels, *numbers, *theory_and_frame))

    def labels(self) -> Iterator[tuple[str, int | None, str]]:
        """Each set's name, number and designator."""
        return iter(self._labels)

    def __iter__(self) -> Iterator[ElementSet]:
        return (self[index] for index in range(len(self)))


@dataclass(frozen=True)
class Segment:
    """A run of states that may be interpolated, between ``start_s`` and ``stop_s``.

    Attributes:
        utc_s: The states' times, of shape (n,). Positions and velocities have the shape (n, 3).
        lines: Each state's line in its file.
        frame_epoch_s: The instant at which a frame of epoch is frozen.
        cut_short: Whether the states end before the stop time that the file declares.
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
    """An element set that could not be read, and as much as is known of whose it is.

    Attributes:
        reason: The cause alone, as a whole sentence that can follow ``line 3:``.
        code: ``damaged_record``, or ``unsupported_record`` for a sound set of another theory.
    """

    line: int
    reason: str
    name: str = ""
    number: int | None = None
    designator: str = ""
    remedy: str = ""
    code: str = "damaged_record"

    def message(self, source: str) -> Message:
        """What is wrong, and where."""
        cause = f"{source}, line {self.line}: {self.reason}"
        return Message(self.code, "warning", cause, self.remedy)

    def warning(self, source: str) -> Message:
        """For a set that an answer can do without."""
        return prefixed("Skipped an element set. ", self.message(source))

    def error(self, source: str) -> InputError:
        """For the set that was asked for."""
        cause = self.message(source).cause
        if self.code == "unsupported_record":
            return InputError(cause, code="unsupported_file", remedy=self.remedy)
        return InputError(cause, code="damaged_file", remedy=self.remedy)


def damage_code(error: InputError) -> str:
    """The code of the ``Damage`` that an error in one set amounts to."""
    return "unsupported_record" if error.code == "unsupported_file" else "damaged_record"


@dataclass
class Contents:
    """All that was found in one file."""

    sets: ElementSets = field(default_factory=ElementSets)
    segments: list[Segment] = field(default_factory=list)
    damage: list[Damage] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def catalogue_number(text: str) -> int:
    """A catalogue number of up to nine digits."""
    if not _CATALOGUE_NUMBER.fullmatch(text.strip()):
        raise InputError(
            f"{quoted(text)} is not a catalogue number of up to nine digits.", code="bad_value"
        )
    return int(text)
