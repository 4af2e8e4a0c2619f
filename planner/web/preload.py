"""Imported once by the process that workers are forked from, so that a new one is ready at once."""

import gc

import planner.crosscheck.departure.depart
import planner.crosscheck.lunar.centre_windows
import planner.missions.blackouts.blackouts
import planner.missions.lunar.commands.trajectory
import planner.report.calendar
import planner.report.plots.rendezvous
import planner.report.sketches
import planner.web.work  # noqa: F401
from planner.jobs import INDEX, load_job
from planner.sky.earth import apparent_sidereal_rad

for _name in INDEX:
    load_job(_name).request.model_rebuild()
apparent_sidereal_rad(0.0)  # imports astropy, and reads the IERS tables
gc.freeze()  # or each worker's collector would copy the pages that they share
