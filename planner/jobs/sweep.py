"""Runs a sweep: solves its chunks wherever it was told to, and streams or gathers their rows."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from typing import Any

from planner.context import Context
from planner.errors import InputError, counted
from planner.formats.atomic import destination, output_file
from planner.jobs.job import Job
from planner.jobs.workers import mapped
from planner.launch.filters import removal_warnings
from planner.missions.rendezvous.request import SweepRequest
from planner.missions.rendezvous.sweep import Chunk, Sweep, Tally, solve_chunk
from planner.report.formats import chosen_format
from planner.report.streams import STREAM_FORMATS, encode, streamed
from planner.results import Column, FilePath, Result, concatenated
from planner.targets.elements import BETTER_ELEMENTS, WARN_AGE_DAYS


@dataclass
class SweepRun:
    """One run through a sweep. Warnings go to ``warn`` as they arise."""

    sweep: Sweep
    context: Context
    warn: Callable[[list[str]], None]
    counts: Counter[str] = field(default_factory=Counter)
    removed: Counter[str] = field(default_factory=Counter)
    general: set[str] = field(default_factory=set)

    def blocks(self, format_name: str) -> Iterator[bytes]:
        """The rows as a file, of which only a few chunks are ever in memory."""
        return streamed(self._chunks(partial(_encoded, format_name)), format_name)

    def columns(self) -> list[Column]:
        """All the rows."""
        return concatenated(self._chunks(solve_chunk))

    @property
    def summary(self) -> dict[str, Any]:
        return {name: self.counts[name] for name in ("objects", "rows", "skipped")} | {
            "removed": dict(self.removed)
        }

    def __str__(self) -> str:
        rows, objects, skipped = (self.counts[name] for name in ("rows", "objects", "skipped"))
        return (
            f"{rows} rows for {counted(objects, 'readable object')} from "
            f"{counted(len(self.sweep.sites), 'site')}; {skipped} of them skipped."
        )

    def _chunks(self, work: Callable[[Chunk], tuple[Any, Tally]]) -> Iterator[Any]:
        request, chunks = self.sweep.request, self.sweep.chunks()
        self.warn([*self.sweep.warnings, *request.messages])
        # The first chunk is solved here, so that forked workers find the tables already loaded.
        first = map(work, islice(chunks, 0 if request.scheduler else 1))
        for rows, tally in chain(first, mapped(work, chunks, request.jobs, request.scheduler)):
            self._count(tally)
            yield rows
        self.warn(self._closing_warnings())

    def _count(self, tally: Tally) -> None:
        self.counts.update(
            objects=tally.objects, rows=tally.rows, old=tally.old_rows, skipped=len(tally.skipped)
        )
        self.removed.update(tally.removed)
        self.general.update(tally.general)
        self.warn([*(f"Skipped: {message}" for message in tally.skipped), *tally.warnings])
        self.context.progress(self.counts["objects"], len(self.sweep.objects))

    def _closing_warnings(self) -> list[str]:
        warnings = removal_warnings(self.removed, self.counts["rows"] + self.removed.total())
        warnings += sorted(self.general)
        if self.counts["old"]:
            warnings.append(
                f"{self.counts['old']} rows are over {WARN_AGE_DAYS} days from their elements' "
                f"epoch; see uncertainty_s. {BETTER_ELEMENTS}"
            )
        return warnings


def sweep_job(output: FilePath | None, format_name: str | None) -> Job[SweepRequest]:
    """A sweep with one result, which has the rows unless they are streamed to a file."""

    def run(request: SweepRequest, context: Context) -> Result:
        if format_name and not output:
            raise InputError("it is that of the output file. Name one too.", "format")
        path = destination(output, "output") if output else None
        name, columns = chosen_format(format_name, path, STREAM_FORMATS), []
        warnings: list[str] = []
        run = SweepRun(Sweep.from_request(request, context), context, warnings.extend)
        if path:
            with output_file(path, "output") as file:
                file.writelines(run.blocks(name))
        else:
            columns = run.columns()
        return Result(f"Sweep: {run}", columns, request.echo(), warnings, summary=run.summary)

    return Job(SweepRequest, run, ())


def _encoded(format_name: str, chunk: Chunk) -> tuple[Any, Tally]:
    columns, tally = solve_chunk(chunk)
    return encode(columns, format_name), tally
