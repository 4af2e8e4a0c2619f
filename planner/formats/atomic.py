"""Writing files so that nobody ever sees half of one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from planner.errors import InputError

_LOCK_WAIT_S = 120


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of ``path`` only once the block has ended well."""
    if path.exists() and not path.is_file():  # a device or a pipe, such as /dev/stdout
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve() if path.is_symlink() else path
    partial = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as file:
            yield file
            if durable and not file.closed:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise


def write_whole(path: Path, content: str | bytes, *, durable: bool = True) -> None:
    with replacing(path, durable=durable) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextmanager
def writing(path: Path, option: str) -> Iterator[None]:
    """Turns a failure to write ``path`` into bad input for the option that named it."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(
            f"{path} cannot be written ({cause}). Pick another place.", option
        ) from None


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps other threads and processes out. The lock of a process that dies is released."""
    from filelock import FileLock

    with FileLock(path, timeout=_LOCK_WAIT_S):
        yield
