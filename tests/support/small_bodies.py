"""A reply of the Small-Body Database."""

import json

from planner.formats.small_bodies import choose_body


def reply(name="433 Eros (A898 PA)", e=0.2228359, q=1.1331995):
    values = {"e": e, "q": q, "i": 10.828, "om": 304.27, "w": 178.93, "tp": 2461088.8}
    elements = [{"name": key, "value": str(value)} for key, value in values.items()]
    orbit = {"epoch": "2461000.5", "equinox": "J2000", "elements": elements}
    return json.dumps({"object": {"fullname": name}, "orbit": orbit}, indent=1)


def read_small_body(text, source, wanted=None):
    """One body's states: several, where a table has them."""
    return list(choose_body(text, source, wanted).read().states)
