"""What the short headings of tables stand for."""

from collections.abc import Iterable

from planner.results import Column

# By heading; or by the field's name, where one heading serves two fields.
_MEANINGS = {
    "In plane": "the pad is in the target's plane",
    "Relative": "the azimuth over the rotating ground",
    "Phase": "how far the target is ahead of the pad",
    "Catch-up": "how far the target is ahead at liftoff",
    "Age": "of the elements",
    "±": "a 90% band on the time",
    "Miss": "from the plane to the pad",
    "Beta": "the Sun's angle to the plane",
    "pad_sun_elevation_deg": "its elevation at the pad",
    "sun_elevation_deg": "its elevation at the landing",
    "u site": "the site's argument of latitude",
    "Δλ node": "longitude from the node to the site",
    "λ node": "the node's longitude",
    "Shift": "the correction to the estimate",
    "Incl.": "inclination",
    "Coast": "in the parking orbit, until the injection",
    "Δv": "of the injection",
    "Min i": "the least inclination of a lunar orbit, signed as V∞ points north or south",
    "Direct": "with a moment that needs no coast",
    "direct_ascents": "windows with a moment that needs no coast",
    "LOI": "lunar orbit insertion, the Δv into a circular orbit",
    "capture_turn_deg": "the plane change in that burn",
    "1st": "the plane change at the first chance to inject",
    "2nd": "at the second",
    "Eclipse": "the longest time in shadow",
    "Short": "the coast of launches that go the short way, toward the Moon",
    "Long": "that of the others",
    "To go": "the angle left to the Moon at the best place to turn, for a launch at the opening",
    "Dist.": "the share of the Moon's distance flown by then",
    "Offset": "how far out of the launch plane the Moon may then be",
    "Earlier": "what the window gains before it opens",
    "Later": "after it closes",
    "Type": "I goes under 180° round the Sun, II over 180°, III over 360°",
    "C3": "launch energy",
    "DLA": "declination of the departure asymptote",
    "RLA": "its right ascension",
    "Feasible": "within the limits",
    "V∞": "the speed of approach",
    "Arrival V∞": "the speed of approach",
    "least_distance_km": "the least distance",
    "MET": "when that comes, in mission elapsed time",
    "Range": "downrange, in the ascent",
    "C3 curve": "the launch energies for which its payload is known",
    "Steer": "the Δv that may go on turning the plane",
    "Lead": "from the in-plane time to liftoff",
}


def legend(shown: Iterable[Column]) -> str:
    """A few words on each of these columns that needs them."""
    meanings = {
        c.label: c.meaning or _MEANINGS.get(c.name) or _MEANINGS.get(c.label or "") for c in shown
    }
    words = [f"{label}: {meaning}." for label, meaning in meanings.items() if meaning]
    pairs = ["to: the other end of the range on its left."] * ("to" in meanings)
    return " ".join([*words, *pairs])
