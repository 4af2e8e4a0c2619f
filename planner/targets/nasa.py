"""NASA's 15-day ephemeris of the ISS, kept in the cache one issue to a file."""

import math
from contextlib import suppress
from pathlib import Path

from planner.context import Context
from planner.errors import DataUnavailableError, InputError
from planner.formats.atomic import write_whole
from planner.formats.orbits import read_orbits
from planner.formats.records import Segment
from planner.formats.text import decode, read_text
from planner.formats.values import parse_time_s
from planner.messages import Message, warning
from planner.sky.timescales import DAY_S, date_text, to_datetime
from planner.targets.download import as_clause, download, passing_fault, unexpected_reply
from planner.targets.request_log import Outcome

SOURCE = "NASA's ISS ephemeris"
ISS_NUMBER = 25544

_STALE_S = DAY_S


class NasaEphemerides:
    """The issues in the cache. Trouble that does not stop an answer goes to ``warnings``."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._folder = context.cache_dir / "nasa-iss"
        # What was downloaded serves this run, even if it could not be saved.
        self._downloaded: list[Segment] = []
        self.warnings: list[Message] = []

    def segments(self, start_s: float) -> list[Segment]:
        """The newest issue that begins by a time, after a download if that may help.

        If none begins by then, it is the first that begins later.
        """
        renewal = self.update() if self._may_be_superseded(start_s) else Outcome()
        issues = self._issues()
        if self._downloaded and (self._downloaded[0].start_s <= start_s or not issues):
            return self._downloaded

        earlier_s = sorted((begin_s for begin_s in issues if begin_s <= start_s), reverse=True)
        later_s = sorted(begin_s for begin_s in issues if begin_s > start_s)
        for begin_s in earlier_s + later_s:
            segments = self._read_issue(issues[begin_s])
            if not segments:
                continue
            if not renewal.succeeded:
                self.warnings.append(self._not_renewed(renewal, begin_s))
            return segments
        raise DataUnavailableError(
            f"{SOURCE} is not in the cache: {renewal.failure or 'its entry is damaged'}.",
            code="download_failed",
            remedy="Try again later, give it as a file, or leave out --source.",
        )

    def update(self, *, express: bool = False) -> Outcome:
        return download(self._context.nasa_url, self._context, self._read_reply, express=express)

    def _may_be_superseded(self, start_s: float) -> bool:
        newest_s = max(self._issues(), default=-math.inf)
        return start_s >= newest_s and self._context.now_s() - newest_s > _STALE_S

    def _issues(self) -> dict[float, Path]:
        """The files, by the time at which each begins."""
        issues = {}
        for path in self._folder.glob("*.oem"):
            with suppress(ValueError):
                issues[parse_time_s(path.stem)] = path
        return issues

    def _read_issue(self, path: Path) -> list[Segment]:
        try:
            segments = read_orbits(read_text(path), SOURCE).segments
        except InputError:
            segments = []
        if not segments:
            cause = f"The cache entry {path} is damaged, and was skipped."
            self.warnings.append(warning("damaged_cache", cause))
        return segments

    def _not_renewed(self, renewal: Outcome, begin_s: float) -> Message:
        age_days = (self._context.now_s() - begin_s) / DAY_S
        return warning(
            "not_renewed",
            f"{SOURCE} was not renewed: {renewal.failure}. The one in use is from "
            f"{date_text(begin_s)}, {age_days:.0f} days old.",
        )

    def _read_reply(self, status: int, body: bytes) -> Outcome:
        refusal = unexpected_reply(status, body)
        if refusal is not None:
            return refusal
        try:
            segments = read_orbits(decode(body, "the reply"), "the reply").segments
        except InputError as error:
            return passing_fault(as_clause(error.cause))
        if not segments or segments[-1].cut_short:
            return passing_fault("the reply was cut off, or not an ephemeris")
        self._downloaded = segments
        file_name = to_datetime(segments[0].start_s).strftime("%Y%m%dT%H%M%S.oem")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_whole(self._folder / file_name, body)
        except OSError as error:
            cause = f"{SOURCE} could not be saved in the cache ({error.strerror})."
            self.warnings.append(warning("unwritable_cache", cause))
        return Outcome(numbers=[ISS_NUMBER])
