"""Where a command's results, warnings and progress go."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from planner.errors import InputError, quoted
from planner.formats.atomic import write_whole, writing
from planner.formats.text import one_line

_OTHER_KINDS = ("json", "ics", "parquet", "xlsx", "png", "svg", "pdf")
_ENDINGS = {"txt": "table", "ical": "ics", "pq": "parquet"}


def chosen_format(named: str | None, path: Path | None, formats: Sequence[str]) -> str:
    if named is None:
        ending = path.suffix[1:].lower() if path else ""
        ending = _ENDINGS.get(ending, ending)
        if ending in _OTHER_KINDS and ending not in formats:
            raise InputError(
                f"this command writes no .{ending} file. Use {', '.join(formats)}.", "output"
            )
        return ending if ending in formats else formats[0]
    if str(named).lower() not in formats:
        raise InputError(f"{quoted(named)} is not a format. Use {', '.join(formats)}.", "format")
    return str(named).lower()


def destination(name: object, option: str, inputs: Iterable[object]) -> Path | None:
    """A path to write, checked before the work is done, and never one of the command's inputs."""
    if name in (None, "-"):
        return None
    path = Path(str(name)).expanduser()
    with writing(path, option):
        if path.is_dir() or not path.parent.is_dir():
            problem = "is a folder" if path.is_dir() else "is in a folder that does not exist"
            raise InputError(f"{path} {problem}. Name a file in an existing folder.", option)
    for other in inputs:
        try:
            if isinstance(other, str | Path) and path.is_file() and path.samefile(other):
                raise InputError(
                    f"{path} is also an input, and would be lost. Pick another name.", option
                )
        except OSError:
            continue
    return path


def deliver(content: str | bytes, path: Path | None, option: str) -> None:
    if path is None:
        click.echo(content, nl=False)
        return
    with writing(path, option):
        write_whole(path, content)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {one_line(warning)}", err=True)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, which appears when a job first reports progress."""
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(
                console=Console(file=sys.stderr), redirect_stdout=False, auto_refresh=False
            )
            bar.add_task(title, total=total)
            bar.start()
        bar.update(bar.task_ids[0], completed=done, total=total, refresh=True)

    try:
        yield report
    finally:
        if bar is not None:
            bar.stop()
