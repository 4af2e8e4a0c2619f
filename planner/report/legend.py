"""What the short headings of a table stand for."""

from collections.abc import Sequence

from planner.results import Column


def legend(shown: Sequence[Column]) -> str:
    """A few words on each of these columns that needs them."""
    meanings = {column.label: column.meaning for column in shown if column.meaning}
    for column in shown:
        if column.ends_range:
            meanings[column.label] = "the other end of the range on its left"
    return " ".join(f"{label}: {meaning}." for label, meaning in meanings.items())
