"""Any job as a command."""

from dataclasses import replace
from functools import partial
from typing import Any

import click

from planner.cli import options, output
from planner.errors import InputError
from planner.jobs import INDEX, load_job
from planner.jobs.job import Job
from planner.report.formats import FORMATS, render

DISAGREES = 1
_PLOT_ENDINGS = ("png", "svg", "pdf")


def job_command(name: str) -> click.Command:
    job = load_job(name)
    parameters = options.request_parameters(job.request, job.argument)
    about = INDEX[name][1]
    if job.argument:
        about += f"\n\n{job.argument.upper()}: {job.request.model_fields[job.argument].description}"
    if job.options_file:
        parameters.insert(
            0, click.Argument(["options_file"], required=False, metavar=job.options_file[0])
        )
    return click.Command(
        name.split()[-1],
        params=parameters + options.general_parameters(FORMATS, plots=job.plot is not None),
        callback=partial(_run, name, job),
        help=about,
        epilog=options.examples_text(job.examples),
    )


def _run(name: str, job: Job[Any], /, **typed: Any) -> int:
    with options.naming_flags(job.argument):
        inputs = [value for key, value in typed.items() if key not in ("output", "plot", "oem")]
        options_file = typed.pop("options_file", None)
        given, context = options.gathered(name, job.request, typed)
        given = job.with_file(options_file, given)
        inputs += [given.get(job.argument or ""), *typed.get("files", ())]
        path = output.destination(given.pop("output", None), "output", inputs)
        format_name = output.chosen_format(given.pop("format", None), path, FORMATS)
        plot_path = output.destination(given.pop("plot", None), "plot", inputs)
        if job.plot and plot_path and plot_path.suffix[1:].lower() not in _PLOT_ENDINGS:
            raise InputError("the file's name must end in .png, .svg or .pdf.", "plot")
        request = job.parse(given, context)
        with output.progress_bar(name) as progress:
            result = job.run(request, replace(context, progress=progress))
        text = render(result, format_name, context.clock())
        output.warn(result.warnings)
        output.deliver(text, path, "output")
        if format_name == "csv":  # CSV holds one table, so the others go beside the warnings
            for detail in result.details.values():
                click.echo(render(detail, "table", context.clock()), err=True)
        if job.plot and plot_path:
            from planner.report.plots.style import figure_bytes

            draw = partial(job.plot, request, context, result)
            image = figure_bytes(draw, plot_path.suffix[1:].lower())
            output.deliver(image, plot_path, "plot")
    return DISAGREES if result.summary.get("agrees") is False else 0
