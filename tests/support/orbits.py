"""One orbit in every form that the planner reads, written without the planner's help."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4 import exporter
from sgp4.api import Satrec
from sgp4.io import fix_checksum
from skyfield import framelib
from skyfield.api import EarthSatellite, load
from skyfield.sgp4lib import TEME

ISS_LINES = (
    "1 25544U 98067A   25073.85652051  .00016840  00000+0  30216-3 0  9992",
    "2 25544  51.6358  54.2440 0006407  21.9595 338.1668 15.50010161500535",
)
ISS_TLE = "ISS (ZARYA)\n{}\n{}\n".format(*ISS_LINES)
ISS_OMM = exporter.export_omm(Satrec.twoline2rv(*ISS_LINES), "ISS (ZARYA)")
ISS_DAY = {"site": "ksc-39a", "start": "2025-03-14T12:00", "days": 1}

_FRAMES = {
    "TOD": framelib.true_equator_and_equinox_of_date,
    "TEME": TEME,
    "ITRF2014": framelib.itrs,
}
_AHEAD_OF_UTC_S = {"UTC": 0, "TAI": 37, "GPS": 18, "TT": 69.184, "TDB": 69.1856}  # in March 2025


def omm(**changes):
    """The ISS's OMM fields, with some changed: ``omm(inclination=98)``."""
    return ISS_OMM | {key.upper(): value for key, value in changes.items()}


def tle(number=25544, epoch="25073.85652051"):
    lines = (line.replace("25544", f"{number:0>5}") for line in ISS_LINES)
    return "".join(fix_checksum(line.replace("25073.85652051", epoch)) + "\n" for line in lines)


def as_json(*records):
    return json.dumps(records, indent=1)


def as_csv(*records, delimiter=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, records[0], delimiter=delimiter, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def as_kvn(*records):
    return "".join(
        "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in r.items()) for r in records
    )


def as_xml(*records):
    def message(record):
        tags = [f"<{key}>{value}</{key}>\n" for key, value in record.items()]
        body = f"<metadata>{''.join(tags[:6])}</metadata><data>{''.join(tags[6:])}</data>"
        return f"<omm><body><segment>{body}</segment></body></omm>\n"

    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>{"".join(map(message, records))}</ndm>'


def iss_states(offsets_s, frame="EME2000", scale="UTC"):
    """Rows of an OEM, at seconds from 2025-03-14T12:00 UTC."""
    timescale, begin = load.timescale(), datetime(2025, 3, 14, 12, tzinfo=UTC)
    state = EarthSatellite(*ISS_LINES).at(timescale.utc(2025, 3, 14, 12, 0, np.asarray(offsets_s)))
    position, velocity = state.frame_xyz_and_velocity(_FRAMES.get(frame, framelib.ICRS))
    times = (begin + timedelta(seconds=float(t) + _AHEAD_OF_UTC_S[scale]) for t in offsets_s)
    numbers = np.vstack([position.km, velocity.km_per_s]).T
    return [
        [f"{t:%Y-%m-%dT%H:%M:%S.%f}", *map("{:.9f}".format, n)]
        for t, n in zip(times, numbers, strict=True)
    ]


def as_oem(*segments, frame="EME2000", scale="UTC", centre="EARTH", xml=False):
    parts = []
    for rows in segments:
        keys = {"OBJECT_NAME": "ISS", "OBJECT_ID": "1998-067A", "CENTER_NAME": centre}
        keys |= {"REF_FRAME": frame, "TIME_SYSTEM": scale}
        keys |= {"START_TIME": rows[0][0], "STOP_TIME": rows[-1][0]}
        parts.append(_xml_segment(keys, rows) if xml else _kvn_segment(keys, rows))
    if xml:
        return f"<oem><body>{''.join(parts)}</body></oem>"
    return "CCSDS_OEM_VERS = 2.0\n" + "".join(parts)


def _kvn_segment(keys, rows):
    lines = ["META_START", *(f"{k} = {v}" for k, v in keys.items()), "META_STOP"]
    return "\n".join([*lines, *map(" ".join, rows), ""])


def _xml_segment(keys, rows):
    def tags(pairs):
        return "".join(f"<{key}>{value}</{key}>" for key, value in pairs)

    names = "EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
    states = tags(("stateVector", tags(zip(names, row, strict=True))) for row in rows)
    return tags([("segment", tags([("metadata", tags(keys.items())), ("data", states)]))])
