"""A motor's thrust and remaining propellant against time, from CSV."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.errors import InputError
from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.tables import TableRow, find_header, table_rows
from planner.messages import Message, warning
from planner.numerics.arrays import Array, floats

_STANDARD_GRAVITY_M_S2 = 9.80665
"""g₀, exact by definition."""
_NOISE_SHARE = 0.02
"""Assumed: the share of the peak thrust by which a load cell may read below zero."""
# Assumed: from under a black-powder motor's to over a hydrogen engine's.
_LOWEST_SPECIFIC_IMPULSE_S = 60
_HIGHEST_SPECIFIC_IMPULSE_S = 500
_LARGEST_VALUE = 1e10
_USUAL_HEADER = "time_s,thrust_n,propellant_kg"


class _ThrustColumn(NamedTuple):
    """The first words of a column's heading, and for each last word the size of that unit."""

    first_words: tuple[str, ...]
    units: Mapping[str, float]

    def key_among(self, keys: Collection[str]) -> str | None:
        return next((key for key in keys if key.split("_")[0] in self.first_words), None)

    def value(self, row: TableRow) -> float:
        """In seconds, newtons or kilograms, which a heading of one word is taken to mean."""
        key = self.key_among(row.cells) or ""
        if "_" not in key:
            return row.number(key)
        unit = key.rpartition("_")[2]
        if unit not in self.units:
            raise InputError(
                f"the unit of the column {key} is not known.",
                code="unsupported_file",
                remedy=f"Use {_USUAL_HEADER}.",
            )
        return row.number(key) * self.units[unit]


_TIME = _ThrustColumn(("time", "t"), {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3})
_THRUST = _ThrustColumn(
    ("thrust", "force"),
    {"n": 1.0, "newtons": 1.0, "kn": 1e3, "lbf": 4.4482216, "kgf": _STANDARD_GRAVITY_M_S2},
)
_PROPELLANT = _ThrustColumn(
    ("propellant", "prop", "fuel"), {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "mass": 1.0}
)


class _ThrustRow(NamedTuple):
    line: int
    time_s: float
    thrust_n: float
    propellant_kg: float


@dataclass(frozen=True)
class ThrustTable:
    """Times count from the first row, as ignition. Values between rows lie on straight lines."""

    time_s: Array
    thrust_n: Array
    propellant_kg: Array
    warnings: Sequence[Message] = ()


def read_thrust_table(text: str, source: str) -> ThrustTable:
    header = find_header(text, _is_header)
    if not header:
        raise InputError(
            f"{source}: no header was found.",
            code="unsupported_file",
            remedy=f"Begin the table with {_USUAL_HEADER}.",
        )
    rows: list[_ThrustRow] = []
    with whole_or_refused(source, usual_remedy="Correct it."):
        for table_row in table_rows(text, source, header):
            row = _thrust_row(table_row)
            if rows:
                _require_in_order(row, before=rows[-1])
            rows.append(row)
        _require_an_impulse(rows, source)
    time_s = floats([row.time_s for row in rows])
    thrust_n = floats([row.thrust_n for row in rows])
    propellant_kg = floats([row.propellant_kg for row in rows])
    warnings = _oddities(f"{source}, line {rows[0].line}", time_s, thrust_n, propellant_kg)
    return ThrustTable(time_s - time_s[0], np.maximum(thrust_n, 0), propellant_kg, list(warnings))


def specific_impulse_s(time_s: Array, thrust_n: Array, propellant_kg: Array) -> float:
    """The mean over a burn, from arrays of shape (n,) (Sutton and Biblarz 2017).

    I_sp = ∫ F dt / (g₀ Δm)
    """
    total_impulse_n_s = float(np.trapezoid(thrust_n, time_s))
    burnt_kg = max(float(propellant_kg[0] - propellant_kg[-1]), 1e-9)  # never zero
    return total_impulse_n_s / _STANDARD_GRAVITY_M_S2 / burnt_kg


def _is_header(keys: Collection[str]) -> bool:
    return all(column.key_among(keys) for column in (_TIME, _THRUST, _PROPELLANT))


def _thrust_row(row: TableRow) -> _ThrustRow:
    if row.fault:
        raise LineError(row.line, row.fault, remedy="Complete the row.")
    with at_line(row.line):
        time_s = _TIME.value(row)
        thrust_n = _THRUST.value(row)
        propellant_kg = _PROPELLANT.value(row)
    if max(abs(time_s), abs(thrust_n), propellant_kg) > _LARGEST_VALUE or propellant_kg < 0:
        raise LineError(
            row.line, "a value is negative or too large.", remedy="Check it and its unit."
        )
    return _ThrustRow(row.line, time_s, thrust_n, propellant_kg)


def _require_in_order(row: _ThrustRow, before: _ThrustRow) -> None:
    if row.time_s <= before.time_s:
        raise LineError(
            row.line,
            f"the time {row.time_s:g} s is out of order, after {before.time_s:g} s.",
            remedy="Sort the rows by time.",
        )
    if row.propellant_kg > before.propellant_kg:
        raise LineError(
            row.line,
            "the propellant's mass rises.",
            remedy="Give the mass that is left, not that burnt.",
        )


def _require_an_impulse(rows: list[_ThrustRow], source: str) -> None:
    peak_n = max((row.thrust_n for row in rows), default=0.0)
    if len(rows) < 2 or peak_n <= 0:
        raise InputError(
            f"{source}: the table gives no impulse.",
            code="damaged_file",
            remedy="It needs two rows, and some thrust.",
        )
    for row in rows:
        if row.thrust_n < -_NOISE_SHARE * peak_n:
            raise LineError(
                row.line,
                "the thrust is negative, by more than a sensor's noise.",
                remedy="Check it.",
            )


def _oddities(
    place: str, time_s: Array, thrust_n: Array, propellant_kg: Array
) -> Iterator[Message]:
    if time_s[0] != 0:
        yield warning(
            "loose_reading",
            f"{place}: the clock starts at {time_s[0]:g} s. Times are counted from that row, as "
            "ignition.",
        )
    impulse_s = specific_impulse_s(time_s, thrust_n, propellant_kg)
    if not _LOWEST_SPECIFIC_IMPULSE_S < impulse_s < _HIGHEST_SPECIFIC_IMPULSE_S:
        yield warning(
            "doubtful_data",
            f"{place}: from here on, thrust and propellant give a specific impulse of "
            f"{impulse_s:.3g} s, which no chemical motor has.",
            "Check their units.",
        )
