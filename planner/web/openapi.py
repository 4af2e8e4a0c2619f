"""The OpenAPI description of a job's route, from its request type."""

from typing import Any

from planner.jobs.job import Job
from planner.requests.base import option_name
from planner.requests.marks import NamesAFile, marked

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "ics": "text/calendar",
    "table": "text/plain",
    "parquet": "application/vnd.apache.parquet",
    "svg": "image/svg+xml",
}
_RESULT = {
    "type": "object",
    "required": ["schema", "inputs", "warnings", "rows"],
    "properties": {
        "schema": {"const": 1},
        "inputs": {"type": "object"},
        "warnings": {"type": "array", "items": {"type": "string"}},
        "summary": {"type": "object"},
        "rows": {"type": "array", "items": {"type": "object"}},
    },
}
_ERROR = {
    "type": "object",
    "required": ["error", "field"],
    "properties": {"error": {"type": "string"}, "field": {"type": ["string", "null"]}},
}
_FAILURES = {
    404: "The elements or the ephemeris for it are not to be had.",
    413: "The body is too large.",
    422: "An option is wrong, or over a limit. `field` names it.",
    429: "Too many requests are waiting. Try again shortly.",
    503: "It was not answered within the deadline, or the service is stopping.",
}


def file_fields(job: Job[Any]) -> set[str]:
    return set(marked(job.request, NamesAFile))


def formats_of(job: Job[Any]) -> list[str]:
    return [name for name in MEDIA_TYPES if name != "svg" or job.plot]


def operation(job: Job[Any], method: str) -> dict[str, Any]:
    schema = job.request.model_json_schema(mode="serialization")
    fields = {
        option_name(k): _plain(v)
        for k, v in schema["properties"].items()
        if k not in file_fields(job)
    }
    required = schema.get("required", [])
    choice = {
        "name": "format",
        "in": "query",
        "schema": {"enum": formats_of(job), "default": "json"},
    }
    answers = {
        MEDIA_TYPES[name]: {"schema": _RESULT} if name == "json" else {} for name in formats_of(job)
    }
    responses = {"200": {"description": "The answer.", "content": answers}} | {
        str(status): {"description": text, "content": {"application/json": {"schema": _ERROR}}}
        for status, text in _FAILURES.items()
    }
    if method == "GET":
        parameters = [
            {
                "name": name,
                "in": "query",
                "required": name in required,
                "schema": field,
                "description": field.get("description", ""),
            }
            for name, field in fields.items()
        ]
        return {"parameters": [*parameters, choice], "responses": responses}
    body = {
        "type": "object",
        "properties": fields,
        "required": required,
        "additionalProperties": False,
    }
    return {
        "parameters": [choice],
        "requestBody": {"required": True, "content": {"application/json": {"schema": body}}},
        "responses": responses,
    }


def _plain(field: dict[str, Any]) -> dict[str, Any]:
    """A field's schema without the null that only means "left out"."""
    field = {key: value for key, value in field.items() if key != "title" and value is not None}
    field |= next(iter(field.pop("anyOf", [{}])))
    bounds = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
    return {bounds.get(key, key): value for key, value in field.items()}
