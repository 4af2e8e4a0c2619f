"""The target that a rendezvous request names, in whichever way it names it."""

import math
from dataclasses import replace
from pathlib import Path

from planner.context import Context
from planner.errors import InputError
from planner.formats.orbits import read_orbits
from planner.formats.text import decode_pasted, read_text
from planner.formats.values import parse_hours
from planner.missions.rendezvous.passes import EQUATORIAL_DEG
from planner.missions.rendezvous.request import InPlaneRequest, plane_angles_deg
from planner.sky.bodies import BODIES, EARTH
from planner.sky.ephemeris import PLANETS
from planner.sky.timescales import iso_text
from planner.targets import lookup, names, nasa
from planner.targets.base import Arc, Target
from planner.targets.catalogue import catalogue_target
from planner.targets.ephemeris import ephemeris_target
from planner.targets.plain import GivenPlane, SunSynchronousPlane


def find_target(request: InPlaneRequest, context: Context) -> Target:
    body, span_s, name = BODIES[request.body], request.span_s, request.target or ""
    if request.plane:
        inclination, node = plane_angles_deg(request.plane)
        epoch_s = request.epoch.timestamp() if request.epoch else span_s[0]
        # Who asks for inclination zero means the equator, not the equator of the year 2000.
        of_date = request.frame == "date" or min(inclination, 180 - inclination) < EQUATORIAL_DEG
        angles = math.radians(inclination), math.radians(node)
        name = f"the plane {inclination:g}°, node {node:g}°"
        arc: Arc = GivenPlane(body, request.altitude_km, *angles, epoch_s, of_date)
        return Target(name, _plane_key(name, request), [arc])
    if request.ltan or request.ltdn:
        hour = request.ltan or f"{request.ltdn} descending"
        name = f"the {hour} sun-synchronous plane at {request.altitude_km:g} km"
        ascending_hours = parse_hours(request.ltan or request.ltdn or "") + 12 * bool(request.ltdn)
        return Target(name, name, [SunSynchronousPlane(body, request.altitude_km, ascending_hours)])
    if pasted := request.elements or name * ("\n" in name):
        name = "the pasted elements"
        text = decode_pasted(pasted, name)
        contents = read_orbits(text, name, request.ignore_checksums)
        return lookup.file_target(contents, name, request.object, body, *span_s)
    if lookup.names_a_file(name, look=context.allow_files):
        if not context.allow_files:
            raise InputError(
                "give a name or number, or send the file's text as elements.", "target"
            )
        contents = read_orbits(read_text(Path(name)), name, request.ignore_checksums)
        target = lookup.file_target(contents, name, request.object, body, *span_s)
        return _with_warning(
            target, request.source == "nasa", "--source was not used: the target is a file."
        )
    return _with_warning(
        _named_target(request, context),
        request.object,
        "--object was not used: it picks an object from a file.",
    )


def _with_warning(target: Target, applies: object, warning: str) -> Target:
    return replace(target, warnings=[*target.warnings, warning]) if applies else target


def _named_target(request: InPlaneRequest, context: Context) -> Target:
    body, span_s, name = BODIES[request.body], request.span_s, request.target or ""
    if (place := name.lower().removeprefix("the ")) in (*PLANETS, "moon"):
        command = "lunar calendar" if place == "moon" else f"opportunities {place}"
        raise InputError(f"this is for satellites. For {name}, use 'planner {command}'.", "target")
    if body is not EARTH:
        raise InputError(f"from {body.name.title()} the target must be an OEM or --plane.", "body")
    if request.source == "celestrak":
        return catalogue_target(name, context, *span_s)
    if names.wanted_number(name) != nasa.ISS_NUMBER and "zarya" not in name.lower():
        raise InputError("NASA's ephemeris is of the ISS alone. Leave --source out.", "source")
    issues = nasa.NasaEphemerides(context)
    target = ephemeris_target(issues.segments(span_s[0]), body, nasa.SOURCE, *span_s)
    return replace(target, key=str(nasa.ISS_NUMBER), warnings=[*target.warnings, *issues.warnings])


def _plane_key(name: str, request: InPlaneRequest) -> str:
    """The name, and whatever else makes this another plane than the fixed one of that name."""
    height = request.altitude_km and f" at {request.altitude_km:g} km"
    epoch = request.epoch and f" on {iso_text(request.epoch.timestamp())}"
    return f"{name}{height or ''}{epoch or ''}{' of date' * (request.frame == 'date')}"
