"""The files that a run has read, so that it never writes over one of them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from planner.errors import InputError

_READ: ContextVar[set[Path] | None] = ContextVar("files read", default=None)


@contextmanager
def noting_inputs(known: Iterable[Path] = ()) -> Iterator[set[Path]]:
    """One run, and the files that it has read so far. A run within another is part of that one."""
    paths = _READ.get()
    if paths is None:
        paths = set()
    paths.update(known)
    token = _READ.set(paths)
    try:
        yield paths
    finally:
        _READ.reset(token)


def note_input(path: Path) -> None:
    """Whatever reads a file calls this, also when it has the contents from an earlier run."""
    paths = _READ.get()
    if paths is not None:
        paths.add(path.absolute())


def require_not_an_input(path: Path, option: str) -> None:
    """Refuses a file that the run has read, under any name or through any link."""
    if not path.is_file():
        return
    for other in _READ.get() or ():
        with suppress(OSError):
            if path.samefile(other):
                raise InputError(
                    f"{path} is also an input, and would be lost.",
                    option,
                    code="unwritable_file",
                    remedy="Pick another name.",
                )
