"""The planner's readers, as gpconf's runner calls them.

It has no ``parse_epoch`` hook: that one wants a space for the ``T`` refused, and the planner
reads such times on purpose, because spreadsheets write them.
"""

from planner.formats import records, tle
from planner.formats.omm import omm_fields
from planner.formats.orbits import read_orbits
from planner.formats.text import decode
from planner.sky.timescales import to_datetime


class Parser:
    alpha5_decode = staticmethod(tle.alpha5_number)
    two_digit_year = staticmethod(tle.full_year)
    parse_catalog_id = staticmethod(records.catalogue_number)

    def parse(self, raw, fmt):
        text = decode(raw, fmt)
        contents, lines = read_orbits(text, fmt), text.split("\n")
        read = [
            {key.lower(): value for key, value in omm_fields(elements).items() if value != ""}
            | {"epoch": to_datetime(elements.epoch_s)}
            for elements in contents.sets
        ]
        refused = [
            {"_refused": d.reason, "_field": str(d.number), "_input": lines[d.line - 1]}
            for d in contents.damage
        ]
        return [{"_adapter": {"refusals": True}}, *read, *refused]
