"""The two notations of CCSDS messages, KVN and XML, as one stream of keywords and values."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from planner.errors import InputError
from planner.formats.faults import LineError
from planner.formats.text import lines_of
from planner.sky.timescales import TIME_SCALES

_MOST_XML_DEPTH = 40
_CHARACTERS_AT_A_TIME = 65_536
_KEYWORD = re.compile(r"([A-Za-z_]\w*)\s*=(.*)")
_XML_START = re.compile(r"(?i)<(!--|!doctype|(\w+:)?(ndm|omm|oem|opm)\b)")
_USUAL_STATE_UNITS = ("", "km", "km/s")

STATE_KEYS = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")

STATE = "(state)"
"""The keyword given to a row of ephemeris data, whose value is the row as KVN writes it."""


class Entry(NamedTuple):
    line: int
    key: str
    value: str


def time_scale_of(time_system: Entry) -> str:
    time_scale = time_system.value.upper()
    if time_scale not in TIME_SCALES:
        raise LineError(
            time_system.line,
            f"TIME_SYSTEM must be one of {', '.join(TIME_SCALES)}.",
            code="unsupported_file",
        )
    return time_scale


def kvn_entries(text: str) -> Iterator[Entry]:
    """Comments and covariances are passed over. Any other line without ``=`` is its own key."""
    in_covariance = False
    for line_number, raw in enumerate(lines_of(text), start=1):
        line = raw.strip()
        beginning = line[: len("COVARIANCE_START")].upper()
        if beginning.startswith(("COVARIANCE_START", "COVARIANCE_STOP")):
            in_covariance = beginning == "COVARIANCE_START"
        elif not line or in_covariance or beginning.startswith(("COMMENT", "#")):
            continue
        elif line[0].isdigit():
            yield Entry(line_number, STATE, line)
        else:
            assignment = _KEYWORD.fullmatch(line)
            if assignment:
                yield Entry(line_number, assignment[1].upper(), assignment[2].strip())
            else:
                yield Entry(line_number, line.upper(), "")


def xml_entries(text: str, source: str) -> Iterator[Entry]:
    """What the same message would give as KVN. Entities and deep nesting are refused."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import create_parser

    # The text is decoded already, so a declared encoding is void; a title above is no XML.
    start = _XML_START.search(text)
    begin = start.start() if start else 0
    parser = create_parser(forbid_dtd=True)
    handler = _EntryHandler(parser, source)
    parser.setContentHandler(handler)
    try:
        parser.feed("\n" * text.count("\n", 0, begin))  # so that its line numbers are the file's
        for offset in range(begin, len(text), _CHARACTERS_AT_A_TIME):
            parser.feed(text[offset : offset + _CHARACTERS_AT_A_TIME].encode("utf-8", "replace"))
            yield from handler.entries
            handler.entries.clear()
        parser.close()
        yield from handler.entries
    except DefusedXmlException:
        raise InputError(
            f"{source}: XML with a DOCTYPE or entities is refused.",
            code="unsupported_file",
            remedy="Remove that declaration.",
        ) from None
    except SAXParseException as error:
        raise InputError(
            f"{source}, line {error.getLineNumber()}: the XML is broken or cut off "
            f"({error.getMessage()}).",
            code="damaged_file",
            remedy="Download or save it again.",
        ) from None


class _EntryHandler(ContentHandler):
    def __init__(self, parser: Any, source: str) -> None:
        super().__init__()
        self.entries: list[Entry] = []
        self._parser = parser
        self._source = source
        self._open_keys: list[str] = []
        self._text: list[str] = []
        self._state: dict[str, str] = {}
        self._unit = ""

    def startElement(self, name: str, attrs: Any) -> None:  # noqa: N802
        key = name.rpartition(":")[2].upper()  # without a namespace's prefix
        self._open_keys.append(key)
        if len(self._open_keys) > _MOST_XML_DEPTH:
            raise InputError(
                f"{self._source}: the XML is nested too deeply to be an orbit message.",
                code="unsupported_file",
            )
        self._text = []
        self._unit = attrs.get("units", "")
        if key == "METADATA":
            self._add("META_START", "")

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        key = self._open_keys.pop()
        parent = self._open_keys[-1] if self._open_keys else ""
        value = "".join(self._text).strip()
        # An odd unit or a missing part stays in a state's row, where its reader will refuse it.
        if parent == "STATEVECTOR":
            is_usual = self._unit in _USUAL_STATE_UNITS
            self._state[key] = value if is_usual else f"{value}[{self._unit}]"
        elif key == "STATEVECTOR":
            parts = [self._state.get(part) or f"(no-{part})" for part in STATE_KEYS]
            self._add(STATE, " ".join(parts))
            self._state = {}
        elif key == "METADATA":
            self._add("META_STOP", "")
        elif value and key != "COMMENT" and parent != "COVARIANCEMATRIX":
            self._add(key, f"{value} [{self._unit}]" if self._unit else value)
        self._text = []
        self._unit = ""

    def _add(self, key: str, value: str) -> None:
        self.entries.append(Entry(self._parser.getLineNumber(), key, value))
