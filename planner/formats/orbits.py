"""Reads a file of elements or states, choosing the reader by content and never by name."""

import html
import re
from collections.abc import Iterable

from planner.errors import InputError
from planner.formats import ccsds, embedded, horizons, oem, omm, opm, starlink, stk, tle
from planner.formats.records import Contents
from planner.formats.tables import find_header
from planner.formats.text import HEAD_CHARACTERS, tidy

_CCSDS_ROOT = r"(\w+:)?(ndm|omm|oem|opm)\b"
_PAGE_TAG_WITHIN_CHARACTERS = 2000


def read_orbits(text: str, source: str, ignore_checksums: bool = False) -> Contents:
    """The element sets or ephemeris in a text, also inside a saved web page."""
    if _is_web_page(text):
        text = _page_text(text)
    contents = _read(text, source, ignore_checksums)
    if not (contents.sets or contents.segments or contents.damage):
        raise InputError(
            f"{source}: no element set or ephemeris was found in it.",
            code="no_orbit_in_file",
            remedy="Give a TLE, a CCSDS OMM, OEM or OPM, a Horizons vector table, or an STK or "
            "Starlink ephemeris.",
        )
    return contents


def _read(text: str, source: str, ignore_checksums: bool) -> Contents:
    """The forms with the surest signs are tried first. What shows none is taken for TLEs."""
    head = text[:HEAD_CHARACTERS]
    if horizons.is_horizons(head):
        return horizons.read_horizons(text, source)
    if _begins_a_line(r"stk\.v\.|BEGIN +Ephemeris", head):
        return stk.read_stk(text, source)
    if _begins_a_line(rf"ephemeris_start *:|{starlink.STAMP} ", head):
        return starlink.read_starlink(text, source)

    # An OMM may carry its TLE's lines too, and is then the more exact of the two.
    if not _search("RA_OF_ASC_NODE", head) and embedded.has_embedded_tle(head):
        return tle.read_tle_lines(embedded.embedded_lines(text, source), source, ignore_checksums)

    json_start = _begins_a_line(r"\[\s*[{\]]|\[{3}|\{\s*\"", head)
    if json_start:
        may_be_omm = _search(r"MEAN.?MOTION|RA.?OF.?ASC|\A\s*\[", head)
        return omm.read_omm_json(text, source, json_start.start()) if may_be_omm else Contents()

    if _begins_a_line(rf"<(\?xml|!doctype|{_CCSDS_ROOT})", head):
        root = _search(r"<(?:\w+:)?(oem|opm)\b", head)
        return _read_ccsds(root[1] if root else "omm", ccsds.xml_entries(text, source), source)

    kvn = _begins_a_line(r"CCSDS_(OEM|OPM)_VERS|(?:CCSDS_OMM_VERS|RA_OF_ASC_NODE)[ \t]*=", head)
    if kvn:
        return _read_ccsds(kvn[1] or "omm", ccsds.kvn_entries(text), source)

    csv_header = find_header(text, omm.is_omm_header)
    if csv_header:
        return omm.read_omm_csv(text, source, csv_header)
    return tle.read_tle(text, source, ignore_checksums)


def _read_ccsds(kind: str, entries: Iterable[ccsds.Entry], source: str) -> Contents:
    if kind.lower() == "oem":
        return oem.read_oem(entries, source)
    if kind.lower() == "opm":
        return opm.read_opm(entries, source)
    return omm.read_omm_entries(entries)


def _search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(pattern, text, re.IGNORECASE | re.MULTILINE)


def _begins_a_line(pattern: str, text: str) -> re.Match[str] | None:
    return _search(rf"^[ \t]*(?:{pattern})", text)


def _is_web_page(text: str) -> bool:
    """A CCSDS message in XML has a ``<body>`` too."""
    top = text[:_PAGE_TAG_WITHIN_CHARACTERS]
    if _search(f"<{_CCSDS_ROOT}", top):
        return False
    return _begins_a_line(r"<(!doctype html|html|head|body|pre)\b", top) is not None


def _page_text(page: str) -> str:
    """What a browser would show of a page, line by line."""
    page = _without_scripts(page)
    page = re.sub(r"(?i)</?(br|p|div|pre|tr|td|th|li|h\d|title)\b[^<>]*>", "\n", page)
    page = re.sub(r"<[^<>]*>", "", page)
    return tidy(html.unescape(page))


def _without_scripts(page: str) -> str:
    """Keeps what comes before the first script or style, and after each closing tag of one."""
    first, *rest = re.split(r"(?i)<(/?)(?:script|style)\b[^<>]*>", page)
    slashes_and_texts = zip(rest[::2], rest[1::2], strict=True)
    return first + "".join(text for slash, text in slashes_and_texts if slash)
