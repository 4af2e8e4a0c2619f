"""``planner compare flown``: predicted liftoffs beside real ones, and leads fitted to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from planner.context import Context
from planner.crosscheck.rendezvous.leads import Launch, fit_text, left_out_error_s, same_kind
from planner.errors import DataUnavailableError, InputError, PlannerError
from planner.formats.flights import OLDER_DAYS, FlownLaunch, read_flights
from planner.formats.records import ElementSet
from planner.launch.sites import Pad, find_pad, site_at
from planner.launch.vehicles import find_vehicle
from planner.missions.rendezvous.adamo import DIRECTIONS
from planner.missions.rendezvous.crossings import find_crossings
from planner.missions.rendezvous.events import Events
from planner.missions.rendezvous.uncertainty import uncertainty_s
from planner.requests.base import Request
from planner.requests.fields import File, Name
from planner.requests.marks import FeedIdentity, HelpGroup
from planner.requests.options import IgnoreChecksums, LocalZone
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S
from planner.targets.base import Arc
from planner.targets.elements import ElementArc
from planner.targets.plain import SunSynchronousPlane


class FlownRequest(Request):
    file: File = Field(description="A CSV of launches: see docs/liftoff.md.")
    vehicle: Annotated[Name | None, HelpGroup.LAUNCH, FeedIdentity()] = Field(
        None, description="Score only this vehicle's launches."
    )
    tz: LocalZone = None
    fit: bool = Field(False, description="Fit a lead to each vehicle and geometry, as TOML.")
    ignore_checksums: IgnoreChecksums = False


@dataclass(frozen=True)
class Scored:
    flight: FlownLaunch
    launch: Launch
    # For each older set and plane model: the error that it causes, and the band that it states.
    aged: dict[tuple[int, str], tuple[float, float]]


def compare_flown(request: FlownRequest, context: Context) -> Result:
    flights, warnings = read_flights(request.file, request.ignore_checksums)
    flights = [f for f in flights if (request.vehicle or f.vehicle).lower() == f.vehicle]
    scored = []
    for flight in sorted(flights, key=lambda flight: flight.liftoff_s):
        try:
            scored.append(scored_flight(flight, context, warnings))
        except PlannerError as error:
            warnings.append(f"Skipped a launch. {request.file}, line {flight.line}: {error}")
    if not scored:
        raise InputError(_nothing_scored(request.file, warnings))
    launches = [item.launch for item in scored]
    predictions = [launch.predict() for launch in launches]
    error_s = np.array(
        [p.liftoff_s - x.liftoff_s for p, x in zip(predictions, launches, strict=True)]
    )
    left_out_s = np.array([left_out_error_s(launch, launches) for launch in launches])
    vehicles = np.array([item.flight.vehicle for item in scored])
    details = {"by_vehicle": _by_vehicle(vehicles, error_s, left_out_s)}
    if any(item.aged for item in scored):
        details["bands"] = _bands(scored)
    notes = [
        "Error is predicted less flown. Of two rows for a crossing, or the two ends of a window "
        "that is used from its opening, the nearer was scored.",
        "Left out is the error with the lead fitted afresh to this file's other launches.",
    ]
    summary = {"fits_toml": _fits_toml(scored)} if request.fit else {}
    if request.fit:
        notes += ["", "Fitted leads, for your vehicles.toml:"]
    return Result(
        f"Predicted beside flown liftoffs: {request.file.name}",
        [
            Column("mission", np.array([item.flight.mission for item in scored]), "Mission"),
            Column("vehicle", vehicles, "Vehicle"),
            Column("flown", instants([launch.liftoff_s for launch in launches]), "Flown"),
            Column(
                "predicted", instants([p.liftoff_s for p in predictions]), "Predicted", drop_order=1
            ),
            Column("in_plane", instants([launch.events.crossings.utc_s[0] for launch in launches])),
            Column("error_s", error_s, "Error", 0),
            Column("left_out_error_s", left_out_s, "Left out", 0),
            Column("catch_up_deg", np.array([p.catch_up_deg for p in predictions])),
            Column("lead_source", np.array([p.source for p in predictions])),
            Column("profile", np.array([launch.profile for launch in launches], object)),
            Column("uncertainty_s", np.array([p.band_s for p in predictions]), "±", 0),
            Column("candidates", np.array([p.candidates for p in predictions])),
        ],
        request.echo(),
        warnings,
        notes,
        summary,
        details,
        appendix=summary.get("fits_toml", ""),
    )


def _nothing_scored(path: Path, warnings: Sequence[str]) -> str:
    if warnings:
        return warnings[-1].removeprefix("Skipped a launch. ")
    return f"{path} has no launch of that vehicle. Check --vehicle."


def scored_flight(flight: FlownLaunch, context: Context, warnings: list[str]) -> Scored:
    pad = Pad.at(site_at(*flight.position)) if flight.position else find_pad(flight.site, context)
    try:
        vehicle = find_vehicle(flight.vehicle, context)
    except InputError as error:
        if error.field != "vehicle":
            raise
        vehicle = find_vehicle("generic", context)
        warnings.append(f"There is no vehicle {flight.vehicle!r}, so it was scored as generic.")
    models = ("mean", "osculating") if flight.older else ("mean",)
    truth = {model: _event(flight, flight.elements, pad, model) for model in models}
    aged = {}
    for days, elements in flight.older.items():
        for model, fresh in truth.items():
            try:
                old = _event(flight, elements, pad, model)
            except DataUnavailableError:
                continue  # the planner refuses these elements, so it states no band
            error_s = old.crossings.utc_s[0] - fresh.crossings.utc_s[0]
            aged[days, model] = error_s, uncertainty_s(old)[0]
    return Scored(
        flight,
        Launch(flight.vehicle, vehicle, flight.liftoff_s, truth["mean"], flight.profile),
        aged,
    )


def _event(flight: FlownLaunch, elements: ElementSet | None, pad: Pad, plane_model: str) -> Events:
    """The in-plane event nearest to the liftoff, in its direction if that is given."""
    span_s = flight.liftoff_s - 0.55 * DAY_S, flight.liftoff_s + 0.55 * DAY_S
    arc: Arc = (
        ElementArc([elements], *span_s)
        if elements
        else SunSynchronousPlane(pad.body, *(flight.sun_synchronous or ()))
    )
    crossings = find_crossings([arc], pad, *span_s, plane_model)
    if flight.direction:
        crossings = crossings[np.isin(DIRECTIONS[crossings.sense], (flight.direction, "closest"))]
    if not len(crossings.utc_s):
        raise DataUnavailableError("its target has no in-plane time near the liftoff.")
    nearest = np.argmin(np.abs(crossings.utc_s - flight.liftoff_s))
    return Events(crossings[np.array([nearest])], pad, plane_model)


def _by_vehicle(vehicles: Any, error_s: Any, left_out_s: Any) -> Result:
    names, counts = np.unique(vehicles, return_counts=True)

    def column(name: str, label: str, errors: Any, percent: int) -> Column:
        own = [np.abs(errors[(vehicles == v) & np.isfinite(errors)]) for v in names]
        return Column(
            name, np.array([np.percentile(x, percent) if len(x) else np.nan for x in own]), label
        )

    return Result(
        "Size of the error, by vehicle",
        [
            Column("vehicle", names, "Vehicle"),
            Column("launches", counts, "Launches"),
            column("median_error_s", "Median", error_s, 50),
            column("median_left_out_error_s", "Median, left out", left_out_s, 50),
            column("p90_left_out_error_s", "90%, left out", left_out_s, 90),
        ],
    )


def _bands(scored: Sequence[Scored]) -> Result:
    keys = [(days, model) for days in OLDER_DAYS for model in ("mean", "osculating")]
    found = {key: np.abs([s.aged[key] for s in scored if key in s.aged]) for key in keys}
    found = {key: pairs for key, pairs in found.items() if len(pairs)}
    groups = found.values()
    return Result(
        "In-plane times from older elements, and how often their band holds",
        [
            Column("age_days", np.array([days for days, _ in found]), "Age"),
            Column("plane_model", np.array([model for _, model in found]), "Plane"),
            Column("sets", np.array([len(pairs) for pairs in groups]), "Sets"),
            Column(
                "median_error_s", np.array([np.median(g[:, 0]) for g in groups]), "Median error"
            ),
            Column("median_band_s", np.array([np.median(g[:, 1]) for g in groups]), "Median band"),
            Column(
                "held_percent",
                np.array([100 * np.mean(g[:, 0] <= g[:, 1]) for g in groups]),
                "Held, %",
                0,
            ),
        ],
    )


def _fits_toml(scored: Sequence[Scored]) -> str:
    groups: dict[str, list[list[Launch]]] = defaultdict(list)
    for launch in (item.launch for item in scored if item.launch.direction != "closest"):
        group = next((g for g in groups[launch.name] if same_kind(g[0], launch)), None)
        if group is None:
            groups[launch.name].append(group := [])
        group.append(launch)
    return "\n".join(fit_text(alike) for alike in groups.values())
