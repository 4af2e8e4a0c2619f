"""The stage and the coast that a request gives. Those that cannot be flown are refused."""

from planner.errors import InputError
from planner.formats.text import decode_pasted, read_text
from planner.formats.thrust import read_thrust_table
from planner.missions.injection.request import InjectRequest
from planner.missions.injection.stage import SolidStage, constant_thrust_stage, tabulated_stage
from planner.missions.injection.suborbital import CoastState, SuborbitalCoast
from planner.numerics.arrays import floats
from planner.numerics.vectors import norm
from planner.sky.bodies import EARTH

# Beyond these, a value is more likely to be in the wrong unit than to be meant.
_LEAST_DELTA_V_KM_S = 1e-6
_MOST_DELTA_V_KM_S = 30.0
_FARTHEST_KM = 1e6
_LEAST_TRANSVERSE_KM_S = 0.01


def stage_of(request: InjectRequest) -> SolidStage:
    if request.thrust_table:
        source = str(request.thrust_table)
        text = read_text(request.thrust_table)
    elif request.thrust_csv:
        source = "the thrust table"
        text = decode_pasted(request.thrust_csv, source)
    else:
        return constant_thrust_stage(request.delta_v_km_s or 0, request.centroid_s or 0)

    stage = tabulated_stage(read_thrust_table(text, source), request.dry_mass_kg or 0)
    if not _LEAST_DELTA_V_KM_S < stage.delta_v_km_s < _MOST_DELTA_V_KM_S:
        raise InputError(
            f"{source} gives a Δv of {stage.delta_v_km_s:.3g} km/s.",
            code="bad_value",
            remedy="Check its units and the dry mass.",
        )
    return stage


def coast_of(request: InjectRequest, stage: SolidStage) -> SuborbitalCoast:
    """One coast, whose arrays have length 1."""
    initial = CoastState(floats([request.position_km]), floats([request.velocity_km_s]))
    _require_above_ground(initial)
    _require_ellipse(initial)
    coast = SuborbitalCoast(initial, earliest_impulse_s=request.tipping_s + stage.centroid_s)
    _require_time_to_fire(coast)
    return coast


def _require_above_ground(initial: CoastState) -> None:
    radius_km = float(initial.radius_km[0])
    _, surface_km = EARTH.geocentric(float(initial.declination_rad[0]), 0)
    if surface_km <= radius_km <= _FARTHEST_KM:
        return
    where = "far from the Earth" if radius_km > _FARTHEST_KM else "underground"
    raise InputError(
        f"the state is {where}, {radius_km:,.0f} km from the centre.",
        "position_km",
        code="bad_position",
        remedy="Give the position in km from the Earth's centre.",
    )


def _require_ellipse(initial: CoastState) -> None:
    speed_km_s = float(norm(initial.velocity_km_s)[0])
    escape_km_s = float(initial.perigee_speed_km_s(eccentricity=1.0)[0])
    if speed_km_s >= escape_km_s * (1 - 1e-6):
        raise InputError(
            f"the state is escaping: {speed_km_s:.3f} km/s is over the {escape_km_s:.3f} km/s "
            "that leaves the Earth.",
            "velocity_km_s",
            code="bad_value",
            remedy="Give a suborbital velocity, in km/s.",
        )
    if initial.transverse_km_s[0] < _LEAST_TRANSVERSE_KM_S:
        raise InputError(
            "the state moves straight up or down, and so has no plane.",
            "velocity_km_s",
            code="bad_value",
            remedy="Give the inertial velocity.",
        )


def _require_time_to_fire(coast: SuborbitalCoast) -> None:
    # Toward the poles, a state can be above the ground and yet inside the equatorial radius.
    ground_km = min(EARTH.radius_km, float(coast.initial.radius_km[0]))
    impact_s = float(coast.crossings(ground_km).descending_s[0])
    reaches_ground = coast.orbit.periapsis_km[0] < EARTH.radius_km
    if reaches_ground and impact_s < coast.earliest_impulse_s:
        raise InputError(
            f"the stage hits the ground after {impact_s:.0f} s, before the "
            f"{coast.earliest_impulse_s:.0f} s that the slew and half the burn take.",
            "tipping_s",
            code="unreachable",
            remedy="Shorten it, or give an earlier state.",
        )
