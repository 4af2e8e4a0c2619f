"""A small body's orbit from a Horizons table of vectors or of elements."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from planner.errors import InputError
from planner.formats import horizons
from planner.formats.faults import LineError, at_line
from planner.formats.horizons import AU_KM, HorizonsHeader, HorizonsRow
from planner.formats.osculating import (
    FARTHEST_AU,
    LONGEST_NAME,
    MOST_DAYS_FROM_PERIHELION,
    ListedBody,
    Osculating,
    StatedOrbit,
    disagreement,
    flat_state,
    from_elements,
    outgassing_in,
)
from planner.formats.text import NumberedLine
from planner.formats.values import parse_number
from planner.numerics.arrays import floats
from planner.numerics.vectors import norm
from planner.sky.frames import icrf_from
from planner.sky.timescales import DAY_S, tt_s, utc_from_scale

_ELEMENT_NAMES = {"EC": "e", "QR": "q", "IN": "i", "OM": "om", "W": "w", "TP": "tp"}
_DERIVED_NAMES = {"A": "a", "AD": "ad", "N": "n", "PR": "per", "MA": "ma"}
_CENTRES = {"SUN": "sun", "SOLAR SYSTEM BARYCENTER": "barycentre", "EARTH": "earth"}
_LABELLED_VALUE = re.compile(r"\b(\w+) *= *(\S+)")
_INITIAL_ELEMENTS = re.compile(r"(?i)initial .*J2000 heliocentric ecliptic osculating elements")
_MOST_STATES = 400
_FASTEST_KM_S = 650  # assumed: just over the speed of escape from the Sun's surface


def horizons_bodies(text: str, source: str) -> Iterator[ListedBody]:
    """One for each table."""
    for header, body in horizons.headers_and_bodies(text, source):
        yield ListedBody(header.name, partial(_read_table, header, body))


def _read_table(header: HorizonsHeader, body: list[NumberedLine]) -> StatedOrbit:
    centre = _CENTRES.get(header.centre().upper())
    if centre is None:
        raise LineError(
            body[0].number,
            f"the table is centred on {header.centre()}.",
            code="unsupported_file",
            remedy="Ask for the Sun.",
        )
    if "elements" not in header.value("output type", needed=False).lower():
        return StatedOrbit(_from_vectors(header, body, centre), _initial_elements(header))
    if centre != "sun":
        raise LineError(
            body[0].number,
            "elements must be about the Sun.",
            code="unsupported_file",
            remedy="Ask for that, or for vectors.",
        )
    first, *later = _from_elements_table(header, body)
    return StatedOrbit([first], [*later, *_initial_elements(header)])


def _outgassing(header: HorizonsHeader) -> dict[str, str]:
    text = " ".join(line.text for line in header.lines)
    found = re.findall(r"\b(A[123]|ALN|N[KMN]|R0) *= *([-+.\dE]+)", text)
    return {key.lower(): value for key, value in found}


def _from_vectors(
    header: HorizonsHeader, body: list[NumberedLine], centre: str
) -> list[Osculating]:
    table = horizons.vector_table(header, body)
    stride = len(table.states.rows) // _MOST_STATES + 1
    rows = floats(table.states.rows[::stride])
    states = icrf_from(table.frame, rows[:, 1:].reshape(-1, 2, 3))
    farthest_km = norm(states[:, 0]).max()
    fastest_km_s = norm(states[:, 1]).max()
    if farthest_km > FARTHEST_AU * AU_KM or not 0 < fastest_km_s < _FASTEST_KM_S:
        raise LineError(table.states.lines[0], "those are no states of an orbit round the Sun.")
    with at_line(1):
        outgassing = outgassing_in(_outgassing(header))
    times_tt_s = tt_s(utc_from_scale(rows[:, 0], table.time_scale)).tolist()
    return [
        Osculating(table.name[:LONGEST_NAME], time_tt_s, flat_state(state), outgassing, centre)
        for time_tt_s, state in zip(times_tt_s, states, strict=True)
    ]


def _from_elements_row(header: HorizonsHeader, row: HorizonsRow, labels: list[str]) -> Osculating:
    horizons.check_date(row)
    names = _ELEMENT_NAMES | _DERIVED_NAMES
    values: dict[str, Any] = {
        names[label]: cell for label, cell in zip(labels, row.cells, strict=True)
    }
    values["epoch"] = row.julian_date
    units = header.units()
    to_au_and_days = {
        "q": units.length_km / AU_KM,
        "a": units.length_km / AU_KM,
        "ad": units.length_km / AU_KM,
        "per": units.time_s / DAY_S,
        "n": DAY_S / units.time_s,
    }
    with at_line(row.line):
        for key, factor in to_au_and_days.items():
            if key in values and factor != 1:
                values[key] = parse_number(values[key]) * factor
        values["tp"] = _perihelion_jd(values, units.time_s)
        return from_elements(header.name, values | _outgassing(header), header.frame())


def _perihelion_jd(values: dict[str, Any], time_unit_s: float) -> Any:
    """Tp is a Julian date, or with ``TP_TYPE=RELATIVE`` the time from the epoch to the perihelion.

    The header need not say which, so its size tells. In a table of km and seconds the mean anomaly
    tells whether it counts those.
    """
    stated = parse_number(values["tp"])
    epoch_jd = parse_number(values["epoch"])
    if time_unit_s != DAY_S and "ma" in values:
        from_seconds_jd = epoch_jd + stated * time_unit_s / DAY_S
        if not disagreement(values | {"tp": from_seconds_jd}):
            return from_seconds_jd
    if abs(stated) < MOST_DAYS_FROM_PERIHELION:
        return epoch_jd + stated
    return values["tp"]


def _from_elements_table(header: HorizonsHeader, body: list[NumberedLine]) -> list[Osculating]:
    """Its first two times."""
    if horizons.is_csv(body):
        stated = horizons.csv_headings(header)
    else:
        stated = list(_labelled_values(body[1:5]))
    labels = [*_ELEMENT_NAMES, *(label for label in _DERIVED_NAMES if label in stated)]
    if horizons.is_csv(body):
        rows = horizons.csv_rows(body, header, labels)
    else:
        rows = _plain_rows(body, labels)
    return [_from_elements_row(header, row, labels) for row in islice(rows, 2)]


def _plain_rows(body: list[NumberedLine], labels: list[str]) -> Iterator[HorizonsRow]:
    for date_line, *under_it in horizons.dated_blocks(body):
        julian_date, _, calendar_date = date_line.text.partition("=")
        stated = _labelled_values(under_it)
        cells = [stated.get(label, "") for label in labels]
        yield HorizonsRow(date_line.number, julian_date, "TDB", cells, calendar_date)


def _labelled_values(lines: list[NumberedLine]) -> dict[str, str]:
    return dict(_LABELLED_VALUE.findall(" ".join(line.text for line in lines).upper()))


def _initial_elements(header: HorizonsHeader) -> list[Osculating]:
    """The orbit from which Horizons integrated the table, if the header has it whole."""
    for index, line in enumerate(header.lines):
        if _INITIAL_ELEMENTS.match(line.text):
            stated = _labelled_values(header.lines[index + 1 : index + 4])
            with suppress(KeyError, InputError):
                values = {name: stated[label] for label, name in _ELEMENT_NAMES.items()}
                return [from_elements(header.name, values | {"epoch": stated["EPOCH"]})]
    return []
