"""Where a command's results, warnings and progress go."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from planner.errors import InputError
from planner.formats.atomic import destination, output_file
from planner.formats.text import one_line
from planner.messages import Message
from planner.report.formats import chosen_format


def destinations(**named: object) -> list[Path | None]:
    """The files that options name for output, each its own. None stands for standard output."""
    paths = {
        option: destination(name, option)
        for option, name in named.items()
        if name not in (None, "-")
    }
    owners: dict[Path, str] = {}
    for option, path in paths.items():
        if (other := owners.setdefault(path.resolve(), option)) != option:
            raise InputError(f"--{other} writes {path} too. Give each its own file.", option)
    return [paths.get(option) for option in named]


def output_format(named: str | None, path: Path | None, formats: Sequence[str]) -> str:
    name = chosen_format(named, path, formats)
    if name == "parquet" and not path:
        raise InputError("Parquet needs a file. Add --output FILE.parquet.", "format")
    return name


def deliver(blocks: Iterable[bytes], path: Path | None, format_name: str) -> None:
    """Only a table is for a terminal, and takes its encoding and line ends. The rest are bytes."""
    if path:
        with output_file(path, "output") as file:
            file.writelines(blocks)
        return
    with _standard_output():
        if format_name == "table" or not hasattr(sys.stdout, "buffer"):
            sys.stdout.writelines(block.decode() for block in blocks)
        else:
            sys.stdout.buffer.writelines(blocks)


@contextmanager
def _standard_output() -> Iterator[None]:
    """A reader that has had enough, as ``head`` has, ends the command quietly."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        with suppress(OSError, ValueError):  # or Python would fail again, as it flushes at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise click.exceptions.Exit from None
        raise InputError(
            f"standard output cannot be written ({error.strerror or error}). Make room, or use "
            "--output."
        ) from None


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {one_line(str(warning))}", err=True)


def tell(messages: Iterable[Message], format_name: str) -> None:
    """Warnings go to standard error. So do notes, unless the output is a table, which has them."""
    for message in messages:
        if message.level == "warning":
            warn([message.text])
        elif format_name != "table" and not message.is_caption:
            click.echo(f"Note: {one_line(message.text)}", err=True)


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
