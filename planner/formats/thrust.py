"""A motor's thrust and remaining propellant against time, from CSV."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.errors import InputError
from planner.formats.tables import find_header, table_rows
from planner.numerics.arrays import Array, floats

# For each column, the starts of its heading, and what each ending multiplies it by.
_COLUMNS = (
    (("time", "t"), {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3}),
    (("thrust", "force"), {"n": 1.0, "newtons": 1.0, "kn": 1e3, "lbf": 4.4482216, "kgf": 9.80665}),
    (
        ("propellant", "prop", "fuel"),
        {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237, "mass": 1.0},
    ),
)
_G0_M_S2 = 9.80665
_NOISE_SHARE = 0.02
_SPECIFIC_IMPULSE_S = 60, 500
_HEADER = "time_s,thrust_n,propellant_kg"


@dataclass(frozen=True)
class ThrustTable:
    """Times count from the first row, as ignition. Values between rows lie on straight lines."""

    time_s: Array
    thrust_n: Array
    propellant_kg: Array
    warnings: Sequence[str] = ()


def read_thrust_table(text: str, source: str) -> ThrustTable:
    header = find_header(text, lambda keys: None not in _column_keys(keys))
    if not header:
        raise InputError(f"{source}: no header was found. Begin the table with {_HEADER}.")
    rows: list[list[float]] = []
    lines: list[int] = []
    columns: list[tuple[str, float]] = []
    for row in table_rows(text, source, header):
        try:
            if row.fault:
                raise ValueError(f"{row.fault}. Complete the row")
            columns = columns or [
                (key or "", _factor(key or "", index))
                for index, key in enumerate(_column_keys(row.cells))
            ]
            values = [row.number(key) * factor for key, factor in columns]
            _check(values, rows[-1] if rows else None)
        except ValueError as error:
            raise InputError(f"{source}, line {row.line}: {error}.") from None
        rows.append(values)
        lines.append(row.line)
    if len(rows) < 2 or not any(row[1] > 0 for row in rows):
        raise InputError(
            f"{source}: the table gives no impulse. It needs two rows, and some thrust."
        )
    time_s, thrust_n, propellant_kg = floats(rows).T
    if len(low := np.flatnonzero(thrust_n < -_NOISE_SHARE * thrust_n.max())):
        raise InputError(
            f"{source}, line {lines[low[0]]}: the thrust is negative, by more than a sensor's "
            "noise. Check it."
        )
    warnings = [
        f"{source}, line {lines[0]}: {fault}"
        for fault in _oddities(time_s, thrust_n, propellant_kg)
    ]
    return ThrustTable(time_s - time_s[0], np.maximum(thrust_n, 0), propellant_kg, warnings)


def _oddities(time_s: Array, thrust_n: Array, propellant_kg: Array) -> Iterator[str]:
    if time_s[0]:
        yield f"the clock starts at {time_s[0]:g} s. Times are counted from that row, as ignition."
    burnt_kg = propellant_kg[0] - propellant_kg[-1]
    impulse_s = float(np.trapezoid(thrust_n, time_s)) / _G0_M_S2 / max(burnt_kg, 1e-9)
    if not _SPECIFIC_IMPULSE_S[0] < impulse_s < _SPECIFIC_IMPULSE_S[1]:
        yield (
            f"from here on, thrust and propellant give a specific impulse of {impulse_s:.3g} s, "
            "which no chemical motor has. Check their units."
        )


def _column_keys(keys: Collection[str]) -> list[str | None]:
    return [
        next((key for key in keys if key.split("_")[0] in starts), None) for starts, _ in _COLUMNS
    ]


def _factor(key: str, column: int) -> float:
    factors, unit = _COLUMNS[column][1], key.rpartition("_")[2]
    if "_" in key and unit not in factors:
        raise ValueError(f"the unit of the column {key} is not known. Use {_HEADER}")
    return factors[unit] if "_" in key else 1.0


def _check(values: list[float], before: list[float] | None) -> None:
    if max(map(abs, values)) > 1e10 or values[2] < 0:
        raise ValueError("a value is negative or too large. Check it and its unit")
    if before and values[0] <= before[0]:
        raise ValueError(
            f"the time {values[0]:g} s is out of order, after {before[0]:g} s. "
            "Sort the rows by time"
        )
    if before and values[2] > before[2]:
        raise ValueError("the propellant's mass rises. Give the mass that is left, not that burnt")
