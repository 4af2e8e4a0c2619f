"""Any job as an HTTP endpoint. Options come from the query, from a body, or from both."""

import asyncio
import json
import re
from collections.abc import AsyncIterator, Coroutine
from dataclasses import dataclass
from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse, StreamingResponse
from starlette.requests import ClientDisconnect

from planner.context import Context, stopped
from planner.errors import InputError, PlannerError, quoted
from planner.formats.text import decode, one_line
from planner.jobs.job import Job
from planner.web import limits
from planner.web.openapi import MEDIA_TYPES, file_fields, formats_of
from planner.web.pool import BusyError, Pool, UnservedError
from planner.web.task import SKETCHED, Task

_PIECE_BYTES = 1 << 18
_TAKES_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")

_ORBIT_KEYS = {"EPOCH", "orbit", "result", "tle", "tle1", "line1", "TLE_LINE1"}


class _TooLargeError(InputError):
    pass


_STATUSES = (
    (_TooLargeError, 413),
    (InputError, 422),
    (BusyError, 429),
    (UnservedError, 503),
    (PlannerError, 404),
)


@dataclass(frozen=True)
class Endpoint:
    """Checks a request on the event loop, and has a worker of the pool answer it.

    ``sketched`` is for the page, which gets the data of its picture with the numbers.
    """

    name: str
    job: Job[Any]
    context: Context
    pool: Pool
    deadline_s: float
    sketched: bool = False

    async def respond(self, http: Request) -> Response:
        options: dict[str, Any] = {}
        try:
            async with asyncio.timeout(self.deadline_s):
                options = await self._options(http)
                task = self._task(options, http)
                content = await _while_connected(http, self.pool.run(task))
        except TimeoutError:
            late = f"It was not answered within this service's deadline of {self.deadline_s:g} s."
            return failure(503, f"{late} Ask for less, or try again shortly.", None)
        except ClientDisconnect:
            return failure(400, "The body was cut off.", "body")
        except PlannerError as error:
            return refusal(error, self._likely_field(options))
        headers = {"Content-Length": str(len(content)), "Vary": "Accept-Encoding"}
        headers |= {"Content-Encoding": "gzip"} if task.compress else {}
        media_type = MEDIA_TYPES["json" if self.sketched else task.format_name]
        return StreamingResponse(_in_pieces(content), 200, headers, media_type)

    def _task(self, options: dict[str, Any], http: Request) -> Task:
        format_name = str(options.pop("format", "json")).lower()
        if format_name not in formats_of(self.job):
            raise InputError(
                f"{quoted(format_name)} is not one of {', '.join(formats_of(self.job))}.", "format"
            )
        if str(options.get("tz")).strip().lower() == "local":
            raise InputError("the service does not know your zone. Name it: Europe/Paris.", "tz")
        context = stopped(self.context)
        request = self.job.parse(options, context)
        limits.require_within_limits(self.name, request)
        compress = _TAKES_GZIP.search(http.headers.get("accept-encoding", "")) is not None
        return Task(
            self.name, request, context, SKETCHED if self.sketched else format_name, compress
        )

    async def _options(self, http: Request) -> dict[str, Any]:
        options: dict[str, Any] = {}
        for key, value in http.query_params.multi_items():
            if options.setdefault(key, value) != value:
                raise InputError("it is given twice. Give it once.", key)
        if http.method == "POST":
            options |= self._from_body(await body_of(http), http.headers.get("content-type", ""))
        options = {key: value for key, value in options.items() if value != ""}
        options = dict(self.job.request.overridden({}, options))
        for field in file_fields(self.job) & options.keys():
            raise InputError("a request to the service cannot name a file. Leave it out.", field)
        return options

    def _from_body(self, body: bytes, content_type: str) -> dict[str, Any]:
        """A JSON object of options; or, for a job that takes elements, any file of them."""
        if not body.strip():
            return {}
        try:
            text = decode(body, "the body")
            options = (
                json.loads(text)
                if "json" in content_type or text.lstrip().startswith("{")
                else None
            )
        except (ValueError, RecursionError) as error:
            cause = (
                str(error) if isinstance(error, InputError) else "it is not valid JSON. Check it."
            )
            raise InputError(cause, "body") from None
        takes_elements = "elements" in self.job.request.model_fields
        if isinstance(options, dict) and not (takes_elements and options.keys() & _ORBIT_KEYS):
            return options
        if not takes_elements:
            raise InputError("it must be a JSON object of options.", "body")
        return {"elements": text}

    def _likely_field(self, options: dict[str, Any]) -> str:
        """A fault that names no option lies in the text that was sent, or else in the dates."""
        suspects = ("elements", "thrust_csv", "target", "start", "depart", "arrival", "liftoff")
        return next((name for name in suspects if name in options), "start")


def refusal(error: PlannerError, likely_field: str) -> Response:
    status = next(status for kind, status in _STATUSES if isinstance(error, kind))
    field = None if status in (429, 503) else error.field or likely_field
    return failure(status, str(error), field)


def failure(status: int, message: str, field: str | None) -> Response:
    field = field and one_line(field)[:100]
    text = one_line(f"{field}: {message}" if field else message)
    return JSONResponse({"error": text, "field": field}, status)


async def _while_connected(http: Request, work: Coroutine[Any, Any, bytes]) -> bytes:
    """The work's answer. It is cancelled if the client leaves first."""

    async def leaving() -> None:
        while (await http.receive())["type"] != "http.disconnect":
            continue

    answer, left = asyncio.create_task(work), asyncio.create_task(leaving())
    try:
        await asyncio.wait([answer, left], return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            raise ClientDisconnect
        return answer.result()
    finally:
        answer.cancel()
        left.cancel()


async def _in_pieces(content: bytes) -> AsyncIterator[bytes]:
    """Or the server would hold more copies of a large reply."""
    for first in range(0, len(content), _PIECE_BYTES):
        yield content[first : first + _PIECE_BYTES]


async def body_of(http: Request) -> bytes:
    stated, body = http.headers.get("content-length", ""), bytearray()
    too_large = _TooLargeError(
        f"it is over the limit of {limits.MAX_BODY_BYTES // 10**6} MB. Send less.", "body"
    )
    if stated.isdecimal() and int(stated) > limits.MAX_BODY_BYTES:
        raise too_large
    async for chunk in http.stream():
        body += chunk
        if len(body) > limits.MAX_BODY_BYTES:
            raise too_large
    return bytes(body)
