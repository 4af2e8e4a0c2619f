"""The body of a POST: its bytes, and the options that it gives."""

import json
from typing import Any

from fastapi import Request
from starlette.requests import ClientDisconnect

from planner.errors import InputError
from planner.formats.text import decode
from planner.web.errors import CutOffError, TooLargeError
from planner.web.limits import MAX_BODY_BYTES

# A JSON object with one of these keys is a file of elements, and not a set of options.
_ORBIT_KEYS = {"EPOCH", "orbit", "result", "tle", "tle1", "line1", "TLE_LINE1"}


async def body_of(http: Request) -> bytes:
    """It stops reading at the limit, whatever length the client stated."""
    stated = http.headers.get("content-length", "")
    if stated.isdecimal():
        _require_small(int(stated))
    body = bytearray()
    try:
        async for chunk in http.stream():
            body += chunk
            _require_small(len(body))
    except ClientDisconnect:
        raise CutOffError("The body was cut off.", "body", code="cut_off") from None
    return bytes(body)


def options_in(body: bytes, content_type: str, *, takes_elements: bool) -> dict[str, Any]:
    """A JSON object of options; or, for a job that takes elements, any file of them."""
    if not body.strip():
        return {}
    try:
        text = decode(body, "the body")
    except InputError as error:
        raise error.restated(field="body") from None
    parsed = None
    if "json" in content_type or text.lstrip().startswith("{"):
        parsed = _from_json(text)
    if isinstance(parsed, dict):
        is_orbit_file = takes_elements and not _ORBIT_KEYS.isdisjoint(parsed)
        if not is_orbit_file:
            return parsed
    if takes_elements:
        return {"elements": text}
    raise InputError("it must be a JSON object of options.", "body", code="bad_value")


def _from_json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(
            "it is not valid JSON.", "body", code="bad_value", remedy="Check it."
        ) from None


def _require_small(size_bytes: int) -> None:
    if size_bytes > MAX_BODY_BYTES:
        raise TooLargeError(
            f"it is over the limit of {MAX_BODY_BYTES // 10**6} MB.",
            "body",
            code="request_too_large",
            remedy="Send less.",
        )
