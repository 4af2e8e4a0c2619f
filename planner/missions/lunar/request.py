"""What can be asked about a launch to the Moon."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from planner.context import Context
from planner.errors import InputError
from planner.formats.values import parse_position
from planner.launch.filters import Light
from planner.launch.vehicles import VehicleField
from planner.requests.base import Idle
from planner.requests.fields import (
    Azimuths,
    File,
    Instant,
    Number,
    Place,
    Range,
    Word,
)
from planner.requests.marks import FeedIdentity, Filter, HelpGroup, NotChecked, Placeholder
from planner.requests.options import Days, ExtraRevs, Kernel, ParkingKm, SiteField, SpanRequest
from planner.sky.timescales import DAY_S, to_datetime

DEFAULT_FLIGHT_HOURS = 60.0
MAX_SURVEY_YEARS = 19
MAX_SURVEY_DAYS = MAX_SURVEY_YEARS * 365.25 + 1
_DAYS_BEFORE_ARRIVAL = 6


class LunarRequest(SpanRequest):
    """The options that every lunar job shares."""

    alternatives: ClassVar[tuple[set[str], ...]] = ({"flight_hours", "arrival"},)

    site: SiteField
    azimuth: Annotated[Azimuths | None, HelpGroup.LAUNCH, FeedIdentity()] = Field(
        None,
        description="The sector of launch azimuths. Default: 72..114, kept to the site's limits.",
    )
    flight_hours: Annotated[Number | None, FeedIdentity()] = Field(
        None, description="From liftoff to arrival. Default: 60."
    )
    arrival: Annotated[Instant | None, FeedIdentity()] = Field(
        None, description="A fixed arrival, in place of --flight-hours."
    )
    parking_km: ParkingKm = None
    model: Annotated[Literal["ephemeris", "mean"], Word, HelpGroup.MODEL, FeedIdentity()] = Field(
        "ephemeris", description="The real Moon, or the circular one of Breuer and Riddell."
    )
    vehicle: VehicleField = None
    extra_revs: ExtraRevs = 0
    ephemeris: Kernel = None

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if self.arrival and self.flight_hours is not None:
            raise InputError("give --flight-hours or --arrival, not both.", "arrival")
        return self

    @property
    def hours(self) -> float:
        return DEFAULT_FLIGHT_HOURS if self.flight_hours is None else self.flight_hours

    def starting(self, context: Context) -> Self:
        """With a fixed arrival and no start, the span is the last days before that arrival."""
        if self.arrival and not self.start:
            start_s = self.arrival.timestamp() - min(self.days, _DAYS_BEFORE_ARRIVAL) * DAY_S
            return self.model_copy(update={"start": to_datetime(start_s)}).starting(context)
        return super().starting(context)

    def echo(self) -> dict[str, Any]:
        return super().echo() | {"flight_hours": None if self.arrival else self.hours}


class AimedRequest(LunarRequest):
    """The options that aim a flight at a perilune."""

    alternatives = (
        {"flight_hours", "arrival", "free_return"},
        {"inclination", "perilune_latitude", "approach_azimuth"},
    )

    perilune_km: Number | None = Field(
        None, le=20_000, description="Aim at a perilune of this height. Default, if aimed: 100."
    )
    inclination: Number | None = Field(
        None,
        ge=0,
        le=180,
        description="Its plane, by the degrees to the lunar equator; over 90 is retrograde. "
        "Default: polar.",
    )
    approach: Annotated[Literal["north", "south"], Word] | None = Field(
        None, description="The side to pass, as two paths have each inclination. Default: north."
    )
    perilune_latitude: Number | None = Field(
        None,
        ge=-90,
        le=90,
        description="Or its plane by the perilune's degrees north of the Moon's orbit, retrograde.",
    )
    landing_site: Annotated[Place, Placeholder("LAT,LON")] | None = Field(
        None, description="A place on the Moon, for its lighting and for --approach-azimuth."
    )
    approach_azimuth: Number | None = Field(
        None, ge=-360, le=360, description="Or the plane that crosses that place on this heading."
    )
    landing_delay_hours: Number = Field(0, ge=0, le=8784, description="From arrival to landing.")
    free_return: bool = Field(False, description="Take the flight time that leads home unpowered.")
    return_perigee_km: Number = Field(40, ge=0, le=2000, description="That return's perigee.")
    second_injection: Annotated[Literal["held-arrival", "free-return"], Word] | None = Field(
        None, description="Keep a second chance an orbit later, with the same arrival or return."
    )

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        ways = [name for name in sorted(self.alternatives[1]) if getattr(self, name) is not None]
        flags = " and ".join(f"--{name.replace('_', '-')}" for name in ways)
        faults = [
            (
                self.altitude_km < 0,
                f"{self.altitude_km:g} km is underground. Give a height above the Moon's surface",
                "perilune_km",
            ),
            (ways[1:], f"{flags} each set the plane. Give one", "".join(ways[-1:])),
            (
                self.free_return and (self.arrival or self.flight_hours is not None),
                "it sets the flight time itself. Leave out --flight-hours and --arrival",
                "free_return",
            ),
            (
                self.homeward
                and self.latitude_deg is self.approach_azimuth is None
                and self.orbit_inclination_deg <= 90,
                "a free return passes the Moon retrograde, near the plane of its orbit. Use "
                "--perilune-latitude, or an inclination near 180",
                "inclination",
            ),
            (
                self.aimed and self.model == "mean",
                "a perilune is aimed at the real Moon. Leave it out",
                "model",
            ),
        ]
        for applies, message, field in faults:
            if applies:
                raise InputError(f"{message}.", field)
        return self

    @model_validator(mode="after")
    def _landing_needs_a_place(self) -> Self:
        for field in ("sun_elevation", "sun_motion", "landing_delay_hours", "approach_azimuth"):
            unset = (None,) if field == "approach_azimuth" else (None, 0)
            if getattr(self, field, None) not in unset and not self.landing_site:
                raise InputError("it needs --landing-site LAT,LON as well.", field)
        return self

    def idle_options(self) -> list[Idle]:
        inclined = self.latitude_deg is None and self.approach_azimuth is None
        return [
            (not inclined, "approach", "it goes with --inclination"),
            (not self.free_return, "return_perigee_km", "it goes with --free-return"),
        ]

    def echo(self) -> dict[str, Any]:
        return super().echo() | ({"flight_hours": None} if self.free_return else {})

    @property
    def aimed(self) -> bool:
        """Whether any option asks for a perilune."""
        names = "perilune_km", "approach", "second_injection", *self.alternatives[1]
        return self.free_return or any(getattr(self, name) is not None for name in names)

    @property
    def altitude_km(self) -> float:
        return 100.0 if self.perilune_km is None else self.perilune_km

    @property
    def orbit_inclination_deg(self) -> float:
        return 90.0 if self.inclination is None else self.inclination

    @property
    def homeward(self) -> bool:
        return self.free_return or self.second_injection == "free-return"

    @property
    def latitude_deg(self) -> float | None:
        """A way home that is given no plane has its perilune in that of the Moon's orbit."""
        given = (getattr(self, name) is not None for name in self.alternatives[1])
        return 0.0 if self.homeward and not any(given) else self.perilune_latitude

    @property
    def hours(self) -> float:
        """For a free return, a first guess."""
        return 70 + math.sqrt(self.altitude_km) / 4 if self.free_return else super().hours


def landing_position(request: AimedRequest) -> tuple[float, float]:
    try:
        return parse_position(request.landing_site or "")[:2]
    except InputError as error:
        raise error.restated(field="landing_site") from None


class CalendarRequest(AimedRequest):
    days: Days = 30
    step_minutes: Annotated[Number | None, HelpGroup.OUTPUT, NotChecked()] = Field(
        None, ge=0.01, description="List the values through each window, at this step."
    )
    sun_elevation: Annotated[Range | None, Filter()] = Field(
        None, description="Keep only landings with the Sun this high, in degrees."
    )
    sun_motion: Annotated[Literal["rising", "setting"], Word, Filter()] | None = Field(
        None, description="Keep only landings in the lunar morning, or afternoon."
    )
    light: Light = None
    max_eclipse_minutes: Annotated[Number | None, Filter(checked=True)] = Field(
        None, ge=0, description="Keep only flights that are never in shadow for longer."
    )


class SurveyRequest(LunarRequest):
    alternatives = ({"years", "days"},)

    days: Days = 6798
    years: Annotated[Number | None, HelpGroup.DATES] = Field(
        None, gt=0, le=MAX_SURVEY_YEARS, description="Length of the span, in place of --days."
    )

    def idle_options(self) -> list[Idle]:
        return [
            (self.years, "days", "--years sets the span"),
        ]

    def starting(self, context: Context) -> Self:
        if self.arrival:
            raise InputError("a survey needs --flight-hours, not one arrival.", "arrival")
        days = self.years * 365.25 if self.years else self.days
        if days > MAX_SURVEY_DAYS:
            raise InputError(f"a survey covers {MAX_SURVEY_YEARS} years at most. Split it.", "days")
        return super(SurveyRequest, self.model_copy(update={"days": days})).starting(context)


class ExtendRequest(LunarRequest):
    days: Days = 1
    delta_v_m_s: Number = Field(
        152.4, gt=0, le=2000, description="The Δv to spend; 152.4 is 500 ft/s."
    )


class TrajectoryRequest(AimedRequest):
    days: Days = 3
    liftoff: Annotated[Instant | None, HelpGroup.DATES] = Field(
        None, description="Default: the middle of the first window in the span."
    )
    oem: Annotated[File | None, HelpGroup.OUTPUT] = Field(
        None, description="Also write the path as a CCSDS OEM."
    )

    def idle_options(self) -> list[Idle]:
        unplaced = self.approach_azimuth is None
        return [
            *super().idle_options(),
            (self.liftoff, "start days", "--liftoff fixes the time"),
            (unplaced, "landing_site landing_delay_hours", "it goes with --approach-azimuth"),
        ]

    def echo(self) -> dict[str, Any]:
        echo = super().echo() | {"perilune_km": self.altitude_km}
        if self.latitude_deg is None and self.approach_azimuth is None:
            echo |= {
                "inclination": self.orbit_inclination_deg,
                "approach": self.approach or "north",
            }
        return echo

    def starting(self, context: Context) -> Self:
        if self.liftoff and self.start != self.liftoff:
            return self.model_copy(update={"start": self.liftoff}).starting(context)
        return super().starting(context)
