"""``planner compare flown``: predicted liftoffs beside real ones, and leads fitted to them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from planner.context import Context
from planner.crosscheck.rendezvous import columns
from planner.crosscheck.rendezvous.columns import ScoredLaunch
from planner.crosscheck.rendezvous.fit_toml import fitted_vehicles_toml
from planner.crosscheck.rendezvous.lead_fit import left_out_error_s
from planner.crosscheck.rendezvous.matched_launch import (
    AgedElements,
    MatchedLaunch,
    aged_elements,
    match_launch,
)
from planner.crosscheck.rendezvous.request import FlownRequest
from planner.errors import InputError, PlannerError
from planner.formats.flights import FlownLaunch, read_flights
from planner.launch.sites import Pad, find_pad, site_at
from planner.launch.vehicles import find_vehicle
from planner.messages import Message, caption, prefixed, warning
from planner.results import Result


@dataclass
class FlightRecord:
    """The launches of a file that could be matched with a crossing, and the warnings about them."""

    launches: list[MatchedLaunch] = field(default_factory=list)
    aged: list[AgedElements] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def add(self, flight: FlownLaunch, context: Context) -> None:
        if flight.position:
            pad = Pad.at(site_at(*flight.position))
        else:
            pad = find_pad(flight.site, context)
        try:
            vehicle = find_vehicle(flight.vehicle, context)
        except InputError as error:
            if error.field != "vehicle":  # the fault is in a user's file of vehicles
                raise
            vehicle = find_vehicle("generic", context)
            cause = f"There is no vehicle {flight.vehicle!r}, so it was scored as generic."
            self.warnings.append(warning("unknown_vehicle", cause))
        launch = match_launch(flight, pad, vehicle)
        self.aged += aged_elements(flight, launch)
        self.launches.append(launch)


def compare_flown(request: FlownRequest, context: Context) -> Result:
    record = _read_record(request, context)
    scored = [
        ScoredLaunch(launch, launch.predict(), left_out_error_s(launch, record.launches))
        for launch in record.launches
    ]
    details = {"by_vehicle": columns.errors_by_vehicle(scored)}
    if record.aged:
        details["bands"] = columns.errors_by_age(record.aged)
    summary = {}
    if request.fit:
        summary["fits_toml"] = fitted_vehicles_toml(record.launches)
    return Result(
        f"Predicted beside flown liftoffs: {request.file.name}",
        columns.launch_columns(scored),
        request.echo(),
        messages=[*record.warnings, *_captions(request)],
        summary=summary,
        details=details,
        appendix=summary.get("fits_toml", ""),
    )


def _read_record(request: FlownRequest, context: Context) -> FlightRecord:
    """The launches asked for, in order of time. Those that fail are skipped, unless all do."""
    flights, unread = read_flights(request.file, request.ignore_checksums)
    if request.vehicle:
        flights = [flight for flight in flights if flight.vehicle == request.vehicle.lower()]
    if not flights:
        which = "readable launch" if unread else "launch"
        raise InputError(
            f"{request.file} has no {which} of that vehicle.",
            code="nothing_to_score",
            remedy="Check --vehicle.",
        )

    record = FlightRecord(warnings=list(unread))
    faults = []
    for flight in sorted(flights, key=lambda flight: flight.liftoff_s):
        try:
            record.add(flight, context)
        except PlannerError as error:
            fault = prefixed(f"{request.file}, line {flight.line}: ", error.as_warning())
            faults.append(fault)
            record.warnings.append(prefixed("Skipped a launch. ", fault))
    if not record.launches:
        last = faults[-1]
        raise InputError(
            last.cause, code="nothing_to_score", remedy=last.remedy, command_line=last.command_line
        )
    return record


def _captions(request: FlownRequest) -> Iterator[Message]:
    yield caption(
        "how_to_read",
        "Error is predicted less flown. Of two rows for a crossing, or the two ends of a window "
        "that is used from its opening, the nearer was scored.",
    )
    yield caption(
        "how_to_read",
        "Left out is the error with the lead fitted afresh to this file's other launches.",
    )
    if request.fit:
        yield caption("how_to_read", "Fitted leads, for your vehicles.toml:")
