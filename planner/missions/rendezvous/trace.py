"""``--trace``: every step of the iteration, as a table like the spreadsheets in Adamo's paper."""

import numpy as np

from planner.messages import caption
from planner.missions.rendezvous.columns import phase_column
from planner.missions.rendezvous.plane import adamo, adamo_iteration
from planner.missions.rendezvous.plane.geometry import CrossingGeometry
from planner.numerics.arrays import Array
from planner.numerics.vectors import rotated_about_z
from planner.results import Column, Result, instants


def trace(geometry: CrossingGeometry) -> Result:
    """The steps toward some crossings, with vectors on body-fixed axes."""
    pad = geometry.pad
    estimates_s = _estimates_s(geometry)
    crossing, step_number = np.nonzero(np.isfinite(estimates_s))
    utc_s = estimates_s[crossing, step_number]
    bracketed = step_number == 0
    orbits = geometry.crossings.orbits[crossing]
    sense = geometry.crossings.sense[crossing]

    to_fixed_rad = -pad.body.spin_rad(utc_s)
    inertial_position_km, inertial_velocity_km_s = orbits.state(utc_s)
    position_km = rotated_about_z(inertial_position_km, to_fixed_rad)
    velocity_km_s = rotated_about_z(inertial_velocity_km_s, to_fixed_rad)
    normal = rotated_about_z(orbits.normal(utc_s, geometry.plane_model), to_fixed_rad)
    step = adamo.step(pad.fixed, position_km, normal, sense, pad.body.spin_rate_rad_s)
    correction_s = np.where(bracketed, 0.0, step.correction_s)
    phase_rad = np.where(orbits.per_row(lambda arc: arc.has_position), step.phase_rad, np.nan)

    columns = [
        Column("estimate", instants(utc_s), label="Estimate"),
        Column("event", crossing + 1),
        Column("iteration", step_number, label="Step"),
        Column("method", np.where(bracketed, "bracketed", "iteration")),
        Column("direction", adamo.direction_names(sense)),
        Column("position_km", position_km),
        Column("velocity_km_s", velocity_km_s),
        Column("normal", normal),
        *_step_columns(step, phase_rad),
        Column(
            "correction_s",
            correction_s,
            label="Shift",
            decimals=3,
            meaning="the correction to the estimate",
        ),
        Column("corrected", instants(utc_s + correction_s)),
    ]
    messages = []
    if bracketed.any():
        text = "Step 0 marks a grazing pass, whose root was bracketed."
        messages.append(caption("how_to_read", text))
    return Result("Iterations (Adamo, eq. 1 to 15)", columns, messages=messages)


def _estimates_s(geometry: CrossingGeometry) -> Array:
    """The time that each step began from, of shape (crossings, steps), or NaN for no such step.

    A bracketed crossing has only step 0, at its root. The others begin with step 1.
    """
    crossings = geometry.crossings
    iterated_s = adamo_iteration.fixed_point(
        crossings.orbits, crossings.sense, geometry.pad, geometry.plane_model
    ).estimates_s
    iterated_s[crossings.bracketed] = np.nan
    root_s = np.where(crossings.bracketed, crossings.utc_s, np.nan)
    return np.column_stack([root_s, iterated_s])


def _step_columns(step: adamo.AdamoStep, phase_rad: Array) -> list[Column]:
    return [
        Column("node", step.node),
        Column("antinode", step.antinode),
        Column("site_latitude_deg", np.degrees(step.site_latitude_rad)),
        Column("inclination_deg", np.degrees(step.inclination_rad), label="i", decimals=3),
        Column(
            "site_argument_deg",
            np.degrees(step.site_argument_rad),
            label="u site",
            decimals=2,
            meaning="the site's argument of latitude",
        ),
        Column("target_argument_deg", np.degrees(step.target_argument_rad)),
        phase_column(np.degrees(phase_rad)),
        Column(
            "node_to_site_deg",
            np.degrees(step.node_to_site_rad),
            label="Δλ node",
            decimals=2,
            meaning="longitude from the node to the site",
        ),
        Column(
            "node_longitude_deg",
            np.degrees(step.node_longitude_rad),
            label="λ node",
            decimals=2,
            meaning="the node's longitude",
        ),
        Column("longitude_shift_deg", np.degrees(step.longitude_shift_rad)),
    ]
