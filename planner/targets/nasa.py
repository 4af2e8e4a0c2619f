"""NASA's 15-day ephemeris of the ISS, kept in the cache one issue to a file."""

from contextlib import suppress
from pathlib import Path

from planner.context import Context
from planner.errors import DataUnavailableError, InputError, cause_of
from planner.formats.atomic import write_whole
from planner.formats.orbits import read_orbits
from planner.formats.records import Segment
from planner.formats.text import decode, read_text
from planner.formats.values import parse_time_s
from planner.sky.timescales import DAY_S, date_text, to_datetime
from planner.targets.download import Outcome, download, unexpected_reply

SOURCE = "NASA's ISS ephemeris"
ISS_NUMBER = 25544


class NasaEphemerides:
    """The issues in the cache. Trouble that does not stop an answer goes to ``warnings``."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._folder = context.cache_dir / "nasa-iss"
        self._downloaded: list[Segment] = []
        self.warnings: list[str] = []

    def segments(self, start_s: float) -> list[Segment]:
        """The newest issue that begins by a time, after a download if that may help."""
        newest_s = max(self._issues(), default=-float("inf"))
        failure = ""
        if start_s >= newest_s and self._context.now_s() - newest_s > DAY_S:
            failure = self.update().failure
        if self._downloaded and (self._downloaded[0].start_s <= start_s or not self._issues()):
            return self._downloaded
        issues = self._issues()
        for begin_s in sorted(issues, key=lambda t: (t > start_s, abs(start_s - t))):
            with suppress(InputError):
                if segments := read_orbits(read_text(issues[begin_s]), SOURCE).segments:
                    if failure:
                        age_days = (self._context.now_s() - begin_s) / DAY_S
                        self.warnings.append(
                            f"{SOURCE} was not renewed: {failure}. The one in use is from "
                            f"{date_text(begin_s)}, {age_days:.0f} days old."
                        )
                    return segments
            self.warnings.append(f"The cache entry {issues[begin_s]} is damaged, and was skipped.")
        raise DataUnavailableError(
            f"{SOURCE} is not in the cache: {failure or 'its entry is damaged'}. Try again later, "
            "give it as a file, or leave out --source."
        )

    def update(self, *, express: bool = False) -> Outcome:
        return download(self._context.nasa_url, self._context, self._judge, express=express)

    def _issues(self) -> dict[float, Path]:
        issues = {}
        for path in self._folder.glob("*.oem"):
            with suppress(ValueError):
                issues[parse_time_s(path.stem)] = path
        return issues

    def _judge(self, status: int, body: bytes) -> Outcome:
        if failure := unexpected_reply(status, body):
            return failure
        try:
            contents = read_orbits(decode(body, "the reply"), "the reply")
        except InputError as error:
            return Outcome(cause_of(error), binding=False)
        if not contents.segments or contents.segments[-1].cut_short:
            return Outcome("the reply was cut off, or not an ephemeris", binding=False)
        self._downloaded = contents.segments
        name = to_datetime(contents.segments[0].start_s).strftime("%Y%m%dT%H%M%S.oem")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_whole(self._folder / name, body)
        except OSError as error:
            self.warnings.append(f"{SOURCE} could not be saved in the cache ({error.strerror}).")
        return Outcome(numbers=[ISS_NUMBER])
