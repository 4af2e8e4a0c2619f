"""Every step of the iteration, as a table like the spreadsheets in Adamo's paper."""

import numpy as np

from planner.missions.rendezvous import adamo, iteration
from planner.missions.rendezvous.events import Events
from planner.numerics.arrays import Index
from planner.numerics.vectors import rotated_about_z
from planner.results import Column, Result, instants


def trace(events: Events, shown: Index) -> Result:
    """The steps of some events. A bracketed event has one row, step 0, at its root."""
    crossings, pad = events.crossings[shown], events.pad
    steps_s = iteration.plain(crossings.orbits, crossings.sense, pad, events.plane_model)[1]
    steps_s[crossings.bracketed] = np.nan
    estimates_s = np.column_stack([np.where(crossings.bracketed, crossings.utc_s, np.nan), steps_s])
    event, count = np.nonzero(np.isfinite(estimates_s))
    utc_s, orbits, sense = (
        estimates_s[event, count],
        crossings.orbits[event],
        crossings.sense[event],
    )
    position, velocity, normal = (
        rotated_about_z(vectors, -pad.body.spin_rad(utc_s))
        for vectors in (*orbits.state(utc_s), orbits.normal(utc_s, events.plane_model))
    )
    step = adamo.step(pad.fixed, position, normal, sense, pad.body.spin_rate_rad_s)
    correction_s = np.where(count > 0, step.correction_s, 0.0)
    phase_rad = np.where(orbits.each(lambda arc: arc.has_position), step.phase_rad, np.nan)
    return Result(
        "Iterations (Adamo, eq. 1 to 15)",
        [
            Column("estimate", instants(utc_s), "Estimate"),
            Column("event", event + 1),
            Column("iteration", count, "Step"),
            Column("method", np.where(count > 0, "iteration", "bracketed")),
            Column("direction", adamo.DIRECTIONS[sense]),
            Column("position_km", position),
            Column("velocity_km_s", velocity),
            Column("normal", normal),
            Column("node", step.node),
            Column("antinode", step.antinode),
            Column("site_latitude_deg", np.degrees(step.site_latitude_rad)),
            Column("inclination_deg", np.degrees(step.inclination_rad), "i", 3),
            Column("site_argument_deg", np.degrees(step.site_argument_rad), "u site", 2),
            Column("target_argument_deg", np.degrees(step.target_argument_rad)),
            Column("phase_deg", np.degrees(phase_rad), "Phase"),
            Column("node_to_site_deg", np.degrees(step.node_to_site_rad), "Δλ node", 2),
            Column("node_longitude_deg", np.degrees(step.node_longitude_rad), "λ node", 2),
            Column("longitude_shift_deg", np.degrees(step.longitude_shift_rad)),
            Column("correction_s", correction_s, "Shift", 3),
            Column("corrected", instants(utc_s + correction_s)),
        ],
        notes=["Step 0 marks a grazing pass, whose root was bracketed."] * bool(np.any(count == 0)),
    )
