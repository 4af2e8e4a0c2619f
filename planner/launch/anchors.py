"""What holds for every anchor: a published liftoff that fixes a mission's other days."""

from planner.errors import InputError
from planner.sky.timescales import second_text

MOST_LEAD_S = 1800.0
"""How far an anchor may be from the model's time. Flown launches are within 22 minutes."""


def rounding_s(liftoff_s: float) -> float:
    """A time on the whole minute was most likely published without its seconds."""
    return 45.0 if liftoff_s % 60 == 0 else 0.0


def far_from(liftoff_s: float, nearest_s: float, what: str) -> InputError:
    return InputError(
        f"it is {abs(liftoff_s - nearest_s) / 60:.0f} minutes from the nearest {what}, "
        f"{second_text(nearest_s)} UTC.",
        "anchor",
        code="anchor_too_far",
        remedy="Check its day and time zone.",
    )
