"""What can be asked about a rendezvous."""

from collections.abc import Mapping
from datetime import datetime
from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from planner.errors import InputError, quoted
from planner.formats.values import mistakable_hours, parse_hours, parse_number
from planner.launch.filters import Light
from planner.launch.vehicles import VehicleField
from planner.messages import warning
from planner.requests.base import Idle, Request
from planner.requests.fields import (
    Angles,
    Azimuths,
    Hours,
    Instant,
    Name,
    Number,
    Place,
    Range,
    Word,
)
from planner.requests.marks import (
    FeedIdentity,
    Filter,
    HelpGroup,
    MayBeAPath,
    NotChecked,
    PastedFile,
    Placeholder,
)
from planner.requests.options import (
    Group,
    IgnoreChecksums,
    Jobs,
    Kernel,
    SiteField,
    Source,
    SpanRequest,
)

BodyField = Annotated[
    Literal["earth", "moon", "mars"],
    Word,
    HelpGroup.LAUNCH,
    FeedIdentity(),
    Field(description="The body launched from."),
]


def _pair_text(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, tuple | list) else value


def _several(value: Any) -> Any:
    """A list of sites. A list of numbers is one site's position."""
    listed = isinstance(value, list | tuple) and not any(isinstance(part, Real) for part in value)
    return value if listed else [value]


def plane_angles_deg(text: str) -> tuple[float, float]:
    parts = text.replace(",", " ").split()
    if len(parts) != 2:
        raise ValueError(f"{quoted(text)} is not a plane. Write INC,RAAN in degrees: 51.6,120")
    inclination, node = map(parse_number, parts)
    if not 0 <= inclination <= 180 or abs(node) > 360:
        raise ValueError("the inclination must be in 0..180 and the node in -360..360 degrees")
    return inclination, node


class LaunchRequest(SpanRequest):
    """The options that ``inplane`` and ``sweep`` share: which launches count."""

    direction: Annotated[Literal["north", "south", "both"], Word, Filter(checked=True)] = Field(
        "both", description="Which crossings to list."
    )
    plane_model: Annotated[Literal["osculating", "mean"], Word, HelpGroup.MODEL] | None = Field(
        None,
        description="With or without short-period terms. Default: osculating; mean with a vehicle.",
    )
    vehicle: VehicleField = None
    profile: Annotated[Name, Word, HelpGroup.LAUNCH, FeedIdentity()] | None = Field(
        None, description="The vehicle's kind of flight, such as crew, cargo or cygnus."
    )
    laps: Annotated[int, HelpGroup.LAUNCH, FeedIdentity()] = Field(
        0, ge=-100, le=100, description="Whole laps to add to the catch-up angle."
    )
    azimuth: Annotated[Azimuths | None, HelpGroup.LAUNCH, Filter(), FeedIdentity()] = Field(
        None, description="Keep only this sector of azimuths."
    )
    within_limits: Annotated[bool, Filter()] = Field(
        False, description="Keep only azimuths that the site allows."
    )
    phase: Annotated[Angles | None, Filter()] = Field(
        None, description="Keep only these phase angles, in degrees."
    )
    light: Light = None
    local_hours: Annotated[Hours | None, Filter()] = Field(
        None, description="Keep only these hours (8..17:30): in --tz, or the pad's mean solar time."
    )
    beta: Annotated[Range | None, Filter()] = Field(
        None, description="Keep only these solar beta angles, in degrees."
    )
    ephemeris: Kernel = None
    ignore_checksums: IgnoreChecksums = False

    @classmethod
    def parse(cls, options: Mapping[str, Any], now: datetime | None = None) -> Self:
        request = super().parse(options, now)
        for text in map(options.get, ("ltan", "ltdn", "local_hours")):
            for remark in mistakable_hours(text) if isinstance(text, str) else ():
                request = request.with_message(warning("loose_reading", remark))
        return request

    @property
    def model(self) -> str:
        return self.plane_model or ("mean" if self.lifts_off else "osculating")

    @property
    def lifts_off(self) -> bool:
        """Whether the rows have liftoff times."""
        return bool(self.vehicle or getattr(self, "anchor", None))

    def echo(self) -> dict[str, Any]:
        return super().echo() | {"plane_model": self.model}

    @model_validator(mode="after")
    def _laps_need_a_vehicle(self) -> Self:
        if self.profile and not self.vehicle:
            raise InputError("a profile belongs to a vehicle. Add --vehicle.", "profile")
        if self.laps and not self.lifts_off:
            raise InputError("laps only move a vehicle's liftoff. Add --vehicle.", "laps")
        return self


class InPlaneRequest(LaunchRequest):
    """A target, a site and a span."""

    alternatives = ({"target", "elements", "plane", "ltan", "ltdn"},)

    target: Annotated[Name | None, MayBeAPath()] = Field(
        None, description="A name, a catalogue number, or a file."
    )
    site: SiteField
    object: Name | None = Field(None, description="Which object, in a file that has several.")
    elements: Annotated[str, Placeholder("TEXT"), PastedFile()] | None = Field(
        None, description="The text of an orbit file, as the target."
    )
    source: Source = "celestrak"
    plane: Annotated[str, BeforeValidator(_pair_text), Placeholder("INC,RAAN")] | None = Field(
        None, description="A plane in place of a target, in degrees."
    )
    frame: Annotated[Literal["j2000", "date"], Word] = Field(
        "j2000", description="The Earth's equator and equinox that --plane refers to."
    )
    ltan: Annotated[Name, Placeholder("HH:MM")] | None = Field(
        None, description="A sun-synchronous plane, by the mean local time of its ascending node."
    )
    ltdn: Annotated[Name, Placeholder("HH:MM")] | None = Field(
        None, description="Or by that of its descending node."
    )
    altitude_km: Number | None = Field(
        None,
        gt=0,
        le=500_000,
        description="The height of --plane, --ltan or --ltdn; the plane then drifts by J2.",
    )
    epoch: Instant | None = Field(None, description="When --plane has its node. Default: --start.")
    anchor: Annotated[Instant | None, HelpGroup.LAUNCH, FeedIdentity()] = Field(
        None, description="A published liftoff of this mission, which sets the lead of other days."
    )
    body: BodyField = "earth"
    map_time: Annotated[Instant | None, HelpGroup.OUTPUT, NotChecked()] = Field(
        None, description="The moment that --plot's map shows. Default: the first allowed launch."
    )
    trace: Annotated[bool, HelpGroup.OUTPUT, NotChecked()] = Field(
        False, description="Also show each iteration's quantities."
    )

    @field_validator("plane", "ltan", "ltdn")
    @classmethod
    def _readable(cls, text: str, info: Any) -> str:
        (plane_angles_deg if info.field_name == "plane" else parse_hours)(text)
        return text

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        given = [
            name for name in ("target", "elements", "plane", "ltan", "ltdn") if getattr(self, name)
        ]
        if len(given) != 1:
            found = f"{' and '.join(given)} were both given" if given else "none was given"
            raise InputError(
                f"give one target: a name, number or file, or --plane, --ltan or --ltdn; {found}.",
                "target",
            )
        node, bare = "ltdn" if self.ltdn else "ltan", self.is_bare_plane
        rules = [
            (getattr(self, node) and not self.altitude_km, node, "it needs --altitude-km as well"),
            (
                getattr(self, node) and self.body != "earth",
                node,
                "it is for the Earth. Use --plane",
            ),
            (
                self.altitude_km and not bare,
                "altitude_km",
                "it goes with --plane, --ltan or --ltdn",
            ),
            (
                self.epoch and not (self.plane and self.altitude_km),
                "epoch",
                "it goes with --plane and --altitude-km",
            ),
            (
                self.phase and bare,
                "phase",
                "a bare plane has no phase. Leave it out",
            ),
            (
                self.local_hours and not self.tz and self.body != "earth",
                "local_hours",
                "off the Earth it needs --tz",
            ),
            (self.source == "nasa" and not self.target, "source", "nasa goes with the target ISS"),
        ]
        for broken, field, message in rules:
            if broken:
                raise InputError(f"{message}.", field)
        return self

    @property
    def is_bare_plane(self) -> bool:
        return bool(self.plane or self.ltan or self.ltdn)

    def idle_options(self) -> list[Idle]:
        return [
            (self.is_bare_plane, "object", "it picks an object from a file"),
            (
                not self.plane or self.body != "earth",
                "frame",
                "it is that of --plane, on the Earth",
            ),
            (self.is_bare_plane, "laps", "a bare plane has no catch-up angle"),
        ]


class SweepRequest(LaunchRequest):
    """Many targets by many sites."""

    alternatives = ({"targets", "group"},)

    targets: Annotated[Name | None, MayBeAPath()] = Field(
        None, description="A file of element sets with any number of objects, or one object's name."
    )
    group: Group = None
    site: Annotated[
        tuple[Place, ...], BeforeValidator(_several), HelpGroup.LAUNCH, FeedIdentity()
    ] = Field(
        min_length=1, description="A name or LAT,LON. Repeat it for more sites, or give 'all'."
    )
    jobs: Jobs = 1
    scheduler: Annotated[str, Placeholder("ADDRESS"), HelpGroup.GENERAL] | None = Field(
        None, description="A Dask scheduler to run on, in place of --jobs."
    )

    @classmethod
    def takes_default(cls, name: str, given: Mapping[str, Any]) -> bool:
        return name != "tz" or "local_hours" in given

    def idle_options(self) -> list[Idle]:
        return [
            (self.scheduler, "jobs", "the cluster has its own workers"),
            (not self.local_hours, "tz", "a sweep's times are in UTC"),
        ]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.targets) == bool(self.group):
            raise InputError(
                "give a file of element sets, a name or --group, and only one.", "targets"
            )
        return self


class SteerRequest(Request):
    site: SiteField
    inclination: Number = Field(ge=0, le=180, description="Of the orbit wanted, in degrees.")
    direction: Annotated[Literal["north", "south"], Word, HelpGroup.FILTERS] = Field(
        "north", description="Which way to leave the site."
    )
    bias_deg: Number = Field(0, ge=-180, le=180, description="Moves the node east by this much.")
    body: BodyField = "earth"
