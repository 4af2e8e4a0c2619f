"""How a fault deep in a reader comes to name its line, and then its file.

with whole_or_refused(source):      # "a.oem, line 7: EPOCH 'x' is not a time."
    with at_line(7, "EPOCH"):       # "line 7: EPOCH 'x' is not a time."
        parse_time_s("x")           # "'x' is not a time."
"""

from collections.abc import Iterator
from contextlib import contextmanager

from planner.errors import InputError
from planner.messages import sentences

_CODES_OF_ONE_VALUE = ("bad_value", "bad_time", "bad_position")
"""In a file, any of these is damage."""


class LineError(InputError):
    """A fault that knows its line, but not yet its file. It is damage unless its code says not."""

    def __init__(
        self, line: int, cause: str, *, code: str = "damaged_file", remedy: str = ""
    ) -> None:
        super().__init__(f"line {line}: {cause}", code=code, remedy=remedy)


@contextmanager
def at_line(line: int, keyword: str = "") -> Iterator[None]:
    """Gives an error its line, and the keyword whose value was being read."""
    try:
        yield
    except LineError:
        raise
    except InputError as error:
        cause = sentences(keyword, error.cause)
        code = "damaged_file" if error.code in _CODES_OF_ONE_VALUE else error.code
        raise LineError(line, cause, code=code, remedy=error.remedy) from None
    except ValueError as error:  # a library's, such as for the 13th month
        raise LineError(line, sentences(keyword, f"{error}.")) from None


@contextmanager
def whole_or_refused(
    source: str, usual_remedy: str = "Correct it, or get the ephemeris again."
) -> Iterator[None]:
    """Any fault refuses a file whose rows are one whole, such as an ephemeris."""
    try:
        yield
    except LineError as error:
        cause = f"{source}, {error.cause}"
        remedy = error.remedy or usual_remedy
        raise InputError(cause, code=error.code, remedy=remedy) from None
