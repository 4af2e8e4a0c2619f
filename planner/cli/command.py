"""Any job as a command."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from planner.cli import options, output
from planner.cli.completion import completer
from planner.cli.help import Command
from planner.inputs import note_input, noting_inputs
from planner.jobs import INDEX, load_job
from planner.jobs.job import Job
from planner.report.formats import FORMATS, encoded, plot_format

DISAGREES = 1


def job_command(name: str) -> click.Command:
    job = load_job(name)
    parameters = options.request_parameters(job.request, job.argument)
    about = INDEX[name][1]
    if job.argument:
        about += f"\n\n{job.argument.upper()}: {job.request.model_fields[job.argument].description}"
    if job.options_file:
        metavar, offer = job.options_file[0], completer("", files=True)
        file = click.Argument(["options_file"], False, metavar=metavar, shell_complete=offer)
        parameters.insert(0, file)
    return Command(
        name.split()[-1],
        job.examples,
        params=parameters + options.general_parameters(FORMATS, plots=job.plot is not None),
        callback=partial(_run, name, job),
        help=about,
    )


def _run(name: str, job: Job[Any], /, **typed: Any) -> int:
    with options.naming_flags(job.argument), noting_inputs():
        options_file = typed.pop("options_file", None)
        given, context = options.gathered(name, job.request, typed)
        given = job.with_file(options_file, given)
        if isinstance(source := given.get(job.argument or ""), str):
            note_input(Path(source))  # known already, so that no work is done in vain
        named = {
            "output": given.pop("output", None),
            "plot": given.pop("plot", None),
            "oem": given.get("oem"),
        }
        path, plot_path, _ = output.destinations(**named)
        format_name = output.output_format(given.pop("format", None), path, FORMATS)
        if plot_path and job.plot:
            plot_format(plot_path)
        elif plot_path:
            output.warn(["plot was not used: this command draws none."])
        elif given.get("map_time") and job.plot:
            output.warn(["--map-time was not used: it goes with --plot."])
        request = job.parse(given, context)
        with output.progress_bar(name) as progress:
            result = job.answer(request, replace(context, progress=progress))
        output.destinations(**named)  # again, now that every input is known
        blocks = encoded(result, format_name, context.clock())
        output.tell(result.messages, format_name)
        output.deliver(blocks, path, format_name)
        if format_name in ("csv", "parquet"):  # of one table: the rest go beside the warnings
            for detail in result.details.values():
                click.echo(detail.to_text(), err=True)
        if plot_path and job.plot:
            result.write(plot_path)
    return DISAGREES if result.summary.get("agrees") is False else 0
