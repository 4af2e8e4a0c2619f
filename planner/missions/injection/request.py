"""What can be asked about a last stage. A file groups these fields in tables."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from planner.errors import InputError
from planner.formats.toml import option_keys, read_toml
from planner.requests.base import Idle, Request
from planner.requests.fields import File, Number, Numbers, Word
from planner.requests.marks import HelpGroup, NotChecked, Placeholder

_TABLES = ("state", "stage", "orbit", "errors")
_Vector = Annotated[
    Numbers, Field(min_length=3, max_length=3), Placeholder("X,Y,Z"), HelpGroup.STAGE
]
_Sigma = Annotated[Number, HelpGroup.DISPERSIONS, Field(ge=0, le=1000)]


class InjectRequest(Request):
    alternatives = ({"delta_v_km_s centroid_s", "thrust_table thrust_csv"},)

    position_km: _Vector = Field(description="Geocentric, on inertial axes with z to the pole.")
    velocity_km_s: _Vector = Field(description="Inertial velocity on the same axes.")
    delta_v_km_s: Annotated[Number | None, HelpGroup.STAGE] = Field(
        None, le=30, description="The stage's Δv."
    )
    centroid_s: Annotated[Number | None, HelpGroup.STAGE] = Field(
        None, ge=0, le=3600, description="From ignition to the centroid of its acceleration."
    )
    thrust_table: Annotated[File | None, HelpGroup.STAGE] = Field(
        None, description="In place of those two: a CSV of time_s, thrust_n and propellant_kg."
    )
    thrust_csv: Annotated[str, Placeholder("TEXT"), HelpGroup.STAGE] | None = Field(
        None, description="Or that CSV's text."
    )
    dry_mass_kg: Annotated[Number | None, HelpGroup.STAGE] = Field(
        None, gt=0, description="With a table: all but the propellant."
    )
    tipping_s: Annotated[Number, HelpGroup.STAGE] = Field(
        0, ge=0, le=86_400, description="Time needed to turn to the attitude."
    )
    inclination_deg: Number = Field(ge=0, le=180, description="The inclination wanted.")
    eccentricity: Number = Field(0, ge=0, lt=1, description="The eccentricity wanted.")
    priority: Annotated[Literal["inclination", "eccentricity"], Word] = Field(
        "inclination", description="Which to meet where both cannot be."
    )
    dispersions: Annotated[int, HelpGroup.DISPERSIONS, NotChecked()] = Field(
        0, ge=0, le=200_000, description="Runs of a Monte Carlo analysis."
    )
    seed: Annotated[int, HelpGroup.DISPERSIONS] = Field(
        0, ge=0, description="Seeds its random numbers."
    )
    position_sigma_km: _Sigma = Field(1, description="1σ of the state, on each axis.")
    velocity_sigma_m_s: _Sigma = Field(5, description="1σ of the state, on each axis.")
    pointing_sigma_deg: _Sigma = Field(0.3, description="1σ of the attitude, in pitch and in yaw.")
    timing_sigma_s: _Sigma = Field(0.5, description="1σ of the time of the impulse.")
    delta_v_sigma_percent: _Sigma = Field(0.3, description="1σ of the stage's Δv.")

    @classmethod
    def parse(cls, options: Mapping[str, Any], now: datetime | None = None) -> Self:
        return super().parse(_flattened(options), now)

    @classmethod
    def overridden(cls, options: Mapping[str, Any], by: Mapping[str, Any]) -> dict[str, Any]:
        return super().overridden(_flattened(options), _flattened(by))

    def idle_options(self) -> list[Idle]:
        sigmas = " ".join(name for name in type(self).model_fields if "_sigma_" in name)
        return [
            (
                not (self.thrust_table or self.thrust_csv),
                "dry_mass_kg",
                "it goes with a thrust table",
            ),
            (not self.dispersions, f"seed {sigmas}", "it goes with --dispersions"),
        ]

    @model_validator(mode="after")
    def _one_stage(self) -> Self:
        tables = [name for name in ("thrust_table", "thrust_csv") if getattr(self, name)]
        numbers = [
            name for name in ("delta_v_km_s", "centroid_s") if getattr(self, name) is not None
        ]
        if self.delta_v_km_s is not None and self.delta_v_km_s <= 0:
            raise InputError(
                f"the Δv must be positive, not {self.delta_v_km_s:g}. Give it in km/s.",
                "delta_v_km_s",
            )
        if tables and (numbers or tables[1:]):
            raise InputError(
                "give one thrust table, or delta_v_km_s and centroid_s; not both.", tables[0]
            )
        if tables and not self.dry_mass_kg:
            raise InputError("a thrust table needs the stage's dry mass.", "dry_mass_kg")
        if not tables and len(numbers) < 2:
            raise InputError(
                "give delta_v_km_s and centroid_s, or thrust_table and dry_mass_kg.",
                "centroid_s" if numbers == ["delta_v_km_s"] else "delta_v_km_s",
            )
        return self


def file_options(path: Path) -> dict[str, Any]:
    """A request file's options. Its thrust table is looked for beside it."""
    options = _flattened(option_keys(read_toml(path, InjectRequest.model_fields)))
    if isinstance(table := options.get("thrust_table"), str):
        options["thrust_table"] = path.parent / Path(table).expanduser()
    return options


def _flattened(options: Mapping[str, Any]) -> dict[str, Any]:
    tables = {name: options[name] for name in _TABLES if isinstance(options.get(name), dict)}
    inner = {key: value for table in tables.values() for key, value in option_keys(table).items()}
    return inner | {key: value for key, value in options.items() if key not in tables}
