"""The result that every cross-check gives: a quantity found two ways, and whether they agree."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from planner.errors import InputError
from planner.results import Column, Result
from planner.sky.timescales import iso_text

MAX_DAYS = 1100


def require_short_span(days: float) -> None:
    if days > MAX_DAYS:
        raise InputError(
            f"a numerical check covers {MAX_DAYS} days at most. Check the span in parts.", "days"
        )


class Comparison:
    """Collects rows. ``extra`` names further columns, which any row may fill by keyword."""

    def __init__(self, **extra: str | None) -> None:
        self._extra = extra
        self._rows: list[dict[str, Any]] = []

    def value(
        self,
        quantity: str,
        analytic: float,
        numerical: float,
        unit: str,
        tolerance: float,
        or_less: bool = False,
        **extra: Any,
    ) -> None:
        difference = float(analytic - numerical)
        if unit == "deg":
            difference = (difference + 180) % 360 - 180 if abs(difference) > 180 else difference
        known = [None if x != x else np.asarray(x).item() for x in (analytic, numerical)]
        self._rows.append(
            {
                "quantity": quantity,
                "analytic": known[0],
                "numerical": known[1],
                "difference": difference,
                "unit": unit,
                "tolerance": float(tolerance),
                "agrees": (difference if or_less else abs(difference)) <= tolerance
                or known == [None, None],
                **extra,
            }
        )

    def count(self, quantity: str, analytic: int, numerical: int) -> None:
        self.value(quantity, analytic, numerical, "count", 0)

    def time(
        self, quantity: str, analytic_s: float, numerical_s: float, tolerance_s: float, **extra: Any
    ) -> None:
        self.value(quantity, analytic_s, numerical_s, "s", tolerance_s, **extra)
        for side in ("analytic", "numerical"):
            time_s = self._rows[-1][side]
            self._rows[-1][side] = None if time_s is None else iso_text(time_s)

    def result(
        self,
        title: str,
        inputs: Mapping[str, Any],
        warnings: Sequence[str] = (),
        notes: Sequence[str] = (),
    ) -> Result:
        def column(
            name: str, label: str | None, kind: type = object, drop_order: int = 0
        ) -> Column:
            values: Any = np.array([row.get(name) for row in self._rows], dtype=kind)
            return Column(name, values, label, None, drop_order)

        failed = sum(not row["agrees"] for row in self._rows)
        verdict = f"{failed} of {len(self._rows)} do NOT agree." if failed else "All agree."
        return Result(
            title,
            [
                column("quantity", "Quantity", str),
                column("analytic", "Analytic"),
                column("numerical", "Numerical"),
                column("difference", "Diff.", float),
                column("unit", "Unit", str),
                column("tolerance", "Limit", float, drop_order=2),
                column("agrees", "OK", bool),
                *(column(name, label, drop_order=1) for name, label in self._extra.items()),
            ],
            inputs,
            warnings,
            [*notes, verdict],
            {"agrees": not failed},
        )


def paired(
    analytic: Sequence[float], numerical: Sequence[float]
) -> list[tuple[int | None, int | None]]:
    """Indices into two sorted lists of times, in order, or where counts differ by nearness."""
    if len(analytic) == len(numerical):
        return [(index, index) for index in range(len(analytic))]
    ours, theirs = np.asarray(analytic), np.asarray(numerical)
    pairs: list[tuple[int | None, int | None]] = []
    for index, time in enumerate(ours):
        other = int(np.argmin(np.abs(theirs - time))) if len(theirs) else None
        mutual = other is not None and np.argmin(np.abs(ours - theirs[other])) == index
        pairs.append((index, other if mutual else None))
    taken = {other for _, other in pairs}
    return pairs + [(None, other) for other in range(len(theirs)) if other not in taken]
