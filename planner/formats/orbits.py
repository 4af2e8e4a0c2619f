"""Reads a file of elements or states, choosing the reader by content and never by name."""

import html
import re

from planner.errors import InputError
from planner.formats import ccsds, oem, omm, tle
from planner.formats.records import Contents
from planner.formats.tables import find_header
from planner.formats.text import tidy

_HEAD = 50_000
_FLAGS = re.IGNORECASE | re.MULTILINE


def read_orbits(text: str, source: str) -> Contents:
    """The element sets or ephemeris in a text: TLE, OMM or OEM, also inside a saved web page."""
    if re.search(r"^[ \t]*<(!doctype html|html|head|body|pre)\b", text[:2000], _FLAGS) and not (
        re.search(r"<(\w+:)?(ndm|omm|oem)\b", text[:2000], _FLAGS)
    ):
        text = _page_text(text)
    contents = _read(text, source)
    if not (contents.sets or contents.segments or contents.damage):
        raise InputError(
            f"{source}: no element set or ephemeris was found in it. Give a TLE, an OMM "
            "(JSON, CSV, XML or KVN) or an OEM (KVN or XML)."
        )
    return contents


def _read(text: str, source: str) -> Contents:
    head = text[:_HEAD]
    if start := re.search(r"^[ \t]*(\[\s*[{\]]|\[{3}|\{\s*\")", head, _FLAGS):
        return omm.read_omm_json(text, source, start.start())
    if re.search(r"^[ \t]*<(\?xml|!doctype|(\w+:)?(ndm|omm|oem)\b)", head, _FLAGS):
        entries = ccsds.xml_entries(text, source)
        if re.search(r"<(\w+:)?oem\b", head, _FLAGS):
            return oem.read_oem(entries, source)
        return omm.read_omm_entries(entries)
    if re.search(r"^[ \t]*CCSDS_OEM_VERS", head, _FLAGS):
        return oem.read_oem(ccsds.kvn_entries(text), source)
    if re.search(r"^[ \t]*(CCSDS_OMM_VERS|RA_OF_ASC_NODE)[ \t]*=", head, _FLAGS):
        return omm.read_omm_entries(ccsds.kvn_entries(text))
    if header := find_header(text, omm.is_omm_header):
        return omm.read_omm_csv(text, source, header)
    return tle.read_tle(text)


def _page_text(page: str) -> str:
    """What a browser would show of a page, line by line."""
    parts = re.split(r"(?i)<(/?)(?:script|style)\b[^<>]*>", page)
    page = "".join(
        part for closing, part in zip(["/", *parts[1::2]], parts[::2], strict=True) if closing
    )
    page = re.sub(
        r"</?(br|p|div|pre|tr|td|th|li|h\d|title)\b[^<>]*>", "\n", page, flags=re.IGNORECASE
    )
    return tidy(html.unescape(re.sub(r"<[^<>]*>", "", page)))
