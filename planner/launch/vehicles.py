"""Launch vehicles: their ascent, steering budget, and the leads fitted to their flights."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from planner.astro.ascent import Ascent
from planner.context import Context
from planner.errors import InputError, quoted, suggestion
from planner.formats.text import folded
from planner.launch.fits import UNFITTED_SCATTER_S, Fit, Leads, fitted_leads
from planner.launch.registry import load_catalog
from planner.launch.sites import Pad, site_at
from planner.numerics.arrays import Array, floats
from planner.requests.base import Request
from planner.requests.fields import Interval, Name, Number, Range, Word
from planner.requests.marks import FeedIdentity, HelpGroup
from planner.results import Column, Result

DEFAULT_PARKING_KM = 185.0
_VALUES = ("ascent_s", "downrange_deg", "parking_km", "steering_m_s", "catch_up_deg", "scatter_s")
_MARKS = {"published": " ", "fitted": "*", "assumed": "~"}

VehicleField = Annotated[
    Name | None,
    HelpGroup.LAUNCH,
    FeedIdentity(),
    Field(description="A name from 'planner vehicles': allows for its ascent."),
]


class Vehicle(Request):
    """A ``[vehicles.name]`` table.

    Attributes:
        steering: Whether a miss of the plane is mended in orbit, or steered out in the climb.
        window_s: The length of a window that is used from its opening, which the leads then give.
        payload_kg: Pairs of C3 and mass, which hold up to ``payload_declination_deg``.
    """

    name: str
    description: str = ""
    ascent_s: Number = Field(gt=0, le=1800)
    downrange_deg: Number = Field(ge=0, le=90)
    parking_km: Number = Field(200, ge=10, le=5000)
    steering_m_s: Number = Field(100, ge=0, le=5000)
    catch_up_deg: Range = Interval(0, 380)
    scatter_s: Number = Field(UNFITTED_SCATTER_S, ge=0)
    steering: Annotated[Literal["plane-change", "ascent"], Word] = "plane-change"
    window_s: Number | None = Field(None, ge=0, le=14_400)
    source: str = ""
    payload_kg: tuple[tuple[Number, Number], ...] = ()
    payload_declination_deg: Number = Field(28.5, ge=0, le=90)
    payload_source: str = ""
    basis: dict[str, Annotated[Literal["published", "fitted", "assumed"], Word]] = Field(
        default_factory=dict
    )
    fits: tuple[Fit, ...] = ()

    @model_validator(mode="after")
    def _sensible(self) -> Self:
        if unknown := self.basis.keys() - set(_VALUES):
            raise ValueError(
                f"basis names {min(unknown)}, which is not one of {', '.join(_VALUES)}"
            )
        if self.catch_up_deg.low < -3600 or self.catch_up_deg.high > 3600:
            raise ValueError("catch_up_deg must lie within -3600..3600. Use --laps for more")
        c3, mass = floats(self.payload_kg).reshape(-1, 2).T
        if len(c3) == 1 or any(np.diff(c3) <= 0) or any(np.diff(mass) >= 0) or any(mass < 0):
            raise ValueError(
                "payload_kg needs two or more pairs [C3, kg], in which C3 rises and the mass falls"
            )
        return self

    @property
    def profiles(self) -> list[str]:
        return sorted({fit.profile for fit in self.fits if fit.profile})

    def leads(
        self, pad: Pad, inclination_deg: Array, direction: Array, utc_s: Array, profile: str | None
    ) -> Leads:
        """The fitted ones where they hold, and elsewhere that of the ascent."""
        holds = [fit.holds(pad, inclination_deg, direction, utc_s) for fit in self.fits]
        leads = fitted_leads(
            self.fits, np.array(holds, bool).reshape(len(holds), len(utc_s)), profile
        )
        fitted, own_s = leads.used.any(axis=0), self.ascent(pad).lead_s - (self.window_s or 0) / 2
        return leads._replace(
            lead_s=np.where(fitted, leads.lead_s, own_s),
            scatter_s=np.where(fitted, leads.scatter_s, self.scatter_s),
        )

    def ascent(self, pad: Pad, parking_km: float | None = None) -> Ascent:
        height_km = parking_km or self.parking_km
        return Ascent(
            self.ascent_s,
            math.radians(self.downrange_deg),
            pad.body.radius_km + height_km,
            float(pad.body.circular_speed_km_s(height_km)),
            pad.speed_km_s,
        )


def find_vehicle(name: str, context: Context, profile: str | None = None) -> Vehicle:
    vehicles = load_catalog("vehicles", Vehicle, context)
    for vehicle in vehicles.values():
        if folded(vehicle.name) != folded(name):
            continue
        if profile and profile not in vehicle.profiles:
            remedy = f"It has {', '.join(vehicle.profiles)}" if vehicle.profiles else "Leave it out"
            raise InputError(
                f"{vehicle.name} has no profile {quoted(profile)}. {remedy}.", "profile"
            )
        return vehicle
    raise InputError(
        f"there is no vehicle named {quoted(name)}.{suggestion(name, vehicles)} "
        "See 'planner vehicles', or use 'generic' for any other.",
        "vehicle",
    )


def list_vehicles(request: Request, context: Context) -> Result:
    vehicles = list(load_catalog("vehicles", Vehicle, context).values())
    anywhere = Pad.at(site_at(0, 0))

    def column(name: str, label: str | None) -> Column:
        values = [getattr(vehicle, name) for vehicle in vehicles]
        cells = [str(v) if isinstance(v, Interval) else v for v in values]
        words = [
            f"{cell if isinstance(cell, str) else round(cell)}{_MARKS[basis(vehicle, name)]}"
            for vehicle, cell in zip(vehicles, cells, strict=True)
        ]
        return Column(
            name, np.array(cells), label, words=np.array(words) if name in _VALUES else None
        )

    def basis(vehicle: Vehicle, name: str) -> str:
        return vehicle.basis.get(name, "assumed")

    def c3_range(vehicle: Vehicle) -> str | None:
        curve = vehicle.payload_kg
        return f"{curve[0][0]:.0f}..{curve[-1][0]:.0f}" if curve else None

    climbers = [vehicle.name for vehicle in vehicles if vehicle.steering == "ascent"]
    marks = ["".join(basis(vehicle, name)[0] for name in _VALUES[:5]) for vehicle in vehicles]
    return Result(
        "Launch vehicles",
        [
            column("name", "Name"),
            column("ascent_s", "Ascent"),
            column("downrange_deg", "Range"),
            column("parking_km", "Orbit"),
            column("steering_m_s", "Steer"),
            column("catch_up_deg", "Catch-up"),
            Column("basis", np.array(marks)),
            Column(
                "ascent_lead_s", np.array([v.ascent(anywhere).lead_s for v in vehicles]), "Lead", 0
            ),
            column("scatter_s", None),
            *(
                Column(f"{name}_basis", np.array([basis(v, name) for v in vehicles]))
                for name in _VALUES
            ),
            Column("fitted_leads", np.array(["; ".join(map(str, v.fits)) for v in vehicles])),
            column("description", None),
            column("steering", None),
            Column("window_s", np.array([vehicle.window_s for vehicle in vehicles], float)),
            Column("profiles", np.array([", ".join(vehicle.profiles) for vehicle in vehicles])),
            column("source", None),
            Column(
                "payload_c3_range", np.array([c3_range(v) for v in vehicles], object), "C3 curve"
            ),
            column("payload_source", None),
        ],
        notes=[
            "A value marked ~ is assumed, one marked * is fitted, and the rest are published.",
            f"These steer in the climb, and the rest in orbit: {', '.join(climbers)}.",
            "The lead follows from the ascent. These fitted leads replace it where they hold:",
            *(f"  {vehicle.name}: {fit}" for vehicle in vehicles for fit in vehicle.fits),
        ],
    )
