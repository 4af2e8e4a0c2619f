"""Writing files so that nobody ever sees half of one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from planner.errors import InputError
from planner.inputs import require_not_an_input


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of ``path`` only once the block has ended well."""
    if path.exists() and not path.is_file():  # a device or a pipe, such as /dev/stdout
        with path.open("wb") as stream:
            yield stream
        return
    if path.is_symlink():
        path = path.resolve()
    partial = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as file:
            with suppress(OSError):  # there may be no old file, or no modes on this disk
                shutil.copymode(path, partial)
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


def destination(name: object, option: str) -> Path:
    """The file that a user named for output, which can be checked before the work is done."""
    with _writing(name, option):
        path = Path(str(name)).expanduser()
        if path.is_dir() or not path.parent.is_dir():
            problem = "is a folder" if path.is_dir() else "is in a folder that does not exist"
            raise InputError(
                f"{path} {problem}.",
                option,
                code="unwritable_file",
                remedy="Name a file in an existing folder.",
            )
        require_not_an_input(path, option)
    return path


@contextmanager
def output_file(name: object, option: str) -> Iterator[BinaryIO]:
    """The one way to write a file that a user named. A failure is bad input for that option."""
    path = destination(name, option)
    with _writing(path, option), replacing(path) as file:
        yield file


@contextmanager
def _writing(name: object, option: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(
            f"{name} cannot be written ({cause}).",
            option,
            code="unwritable_file",
            remedy="Pick another place.",
        ) from None


@contextmanager
def locked(path: Path, wait_s: float = 120) -> Iterator[None]:
    """Keeps other threads and processes out. The lock of a process that dies is released."""
    from filelock import FileLock

    with FileLock(path, timeout=wait_s):
        yield
