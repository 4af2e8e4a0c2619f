"""A CSV file of flown launches, each with its target's elements before it, or its node's hour."""

from dataclasses import dataclass
from pathlib import Path

from planner.errors import InputError
from planner.formats.records import ElementSet
from planner.formats.tables import TableRow, find_header, table_rows
from planner.formats.text import read_text
from planner.formats.tle import read_tle
from planner.formats.values import checked_position, parse_hours, parse_time_s

_NEEDED = ("vehicle", "liftoff_utc")
_NODES_HOURS = {"ltan": 0, "ltdn": 12}
OLDER_DAYS = (14, 30)


@dataclass(frozen=True)
class FlownLaunch:
    """One launch. ``position`` is latitude and longitude; without it, ``site`` names the pad.

    The target is ``elements``, or else ``sun_synchronous``: a height and the ascending node's hour.
    """

    line: int
    mission: str
    vehicle: str
    site: str
    position: tuple[float, float] | None
    direction: str
    liftoff_s: float
    profile: str | None
    elements: ElementSet | None
    sun_synchronous: tuple[float, float] | None
    older: dict[int, ElementSet]


def read_flights(path: Path, ignore_checksums: bool = False) -> tuple[list[FlownLaunch], list[str]]:
    """The launches in a file, and a warning for each row that could not be read."""
    text = read_text(path)
    header = find_header(
        text, lambda keys: {*_NEEDED} <= {*keys} and bool({"tle1", *_NODES_HOURS} & {*keys})
    )
    if not header:
        raise InputError(
            f"{path}: no header was found with the columns {', '.join(_NEEDED)}. It also needs "
            "site, or lat_deg and lon_deg; and tle1 and tle2, or ltan and altitude_km."
        )
    flights, faults = [], []
    for row in table_rows(text, str(path), header):
        try:
            flights.append(_flight(row, ignore_checksums))
        except ValueError as error:
            faults.append(f"{path}, line {row.line}: {error}.")
    if not flights:
        raise InputError(faults[0] if faults else f"{path}: there is no launch under the header.")
    return flights, [f"Skipped a launch. {fault}" for fault in faults]


def _flight(row: TableRow, ignore_checksums: bool) -> FlownLaunch:
    if row.fault:
        raise ValueError(row.fault)
    cells, position = row.cells, None
    if cells.get("lat_deg") or not cells.get("site"):
        position = checked_position(row.number("lat_deg"), row.number("lon_deg"), 0)[:2]
    direction = cells.get("direction", "").lower().removesuffix("bound")
    if direction not in ("", "north", "south", "closest"):
        raise ValueError("direction must be north or south, or left empty")
    node = None if cells.get("tle1") else next(filter(cells.get, _NODES_HOURS), None)
    return FlownLaunch(
        line=row.line,
        mission=cells.get("mission") or f"line {row.line}",
        vehicle=cells["vehicle"].lower(),
        site=cells.get("site", ""),
        position=position,
        direction=direction,
        liftoff_s=parse_time_s(cells["liftoff_utc"], needs_clock=True),
        profile=cells.get("profile", "").lower() or None,
        elements=None if node else _elements(row, "", ignore_checksums),
        sun_synchronous=_sun_synchronous(row, node) if node else None,
        older={
            d: _elements(row, f"_{d}d", ignore_checksums)
            for d in OLDER_DAYS
            if cells.get(f"tle1_{d}d")
        },
    )


def _sun_synchronous(row: TableRow, node: str) -> tuple[float, float]:
    if not 0 < (altitude_km := row.number("altitude_km")) < 6000:
        raise ValueError("altitude_km must be that of a sun-synchronous orbit")
    return altitude_km, parse_hours(row.cells[node]) + _NODES_HOURS[node]


def _elements(row: TableRow, suffix: str, ignore_checksums: bool) -> ElementSet:
    contents = read_tle(
        "\n".join(row.cells.get(f"tle{n}{suffix}", "") for n in (1, 2)), "", ignore_checksums
    )
    if not contents.sets:
        cause = contents.damage[0].reason if contents.damage else "they are not an element set"
        raise ValueError(f"tle1{suffix} and tle2{suffix}: {cause}")
    return contents.sets[0]
