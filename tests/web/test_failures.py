"""Every failure has a code, whatever its status, and is what the OpenAPI document says."""

import anyio
import httpx
import pytest

from planner import Context
from planner.web import pool
from planner.web.app import create_app

STEER = "/api/v1/steer?site=ksc-39a&inclination=51"


@pytest.fixture(scope="module")
def app(isolated):
    """Without its workers, which none of these requests reaches."""
    return create_app(Context())


def ask(app, path, method="GET", **settings):
    async def run():
        transport = httpx.ASGITransport(app, raise_app_exceptions=False)
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as client:
            return await client.request(method, path, **settings)

    return anyio.run(run)


def described(document, status):
    responses = document["paths"]["/api/v1/steer"]["get"]["responses"]
    return responses[status]["content"]["application/json"]["schema"]


def outcome(app, reply):
    body = reply.json()
    assert body.keys() - {"detail"} == set(described(app.openapi(), "422")["required"])
    assert reply.headers["x-content-type-options"] == "nosniff"
    return reply.status_code, body["code"], body["field"]


@pytest.mark.parametrize(
    ("method", "path", "expected"),
    [
        ("GET", "/api/v1/nothing", (404, "unknown_route", None)),
        ("GET", "/static/nothing.js", (404, "unknown_route", None)),
        ("PUT", STEER, (405, "method_not_allowed", None)),
        ("GET", f"{STEER}&site=cape-41", (422, "conflicting_options", "site")),
        ("GET", "/api/v1/steer?site=zzzz&inclination=51", (422, "unknown_site", "site")),
        ("GET", "/api/v1/compare/sidereal?days=5000", (422, "request_too_large", "days")),
    ],
)
def test_a_refusal(app, method, path, expected):
    assert outcome(app, ask(app, path, method)) == expected


def test_what_needs_a_terminal_is_in_the_error_and_not_in_the_remedy(app):
    body = ask(app, "/api/v1/steer?site=zzzz&inclination=51").json()
    assert "planner sites" in body["error"]
    assert "planner sites" not in body["cause"] + body["remedy"]


def test_a_busy_service(app, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_WAITING", 0)
    assert outcome(app, ask(app, STEER)) == (429, "service_busy", None)


def test_a_fault_keeps_its_traceback_to_itself(app, monkeypatch):
    monkeypatch.setattr(app.state.pool, "run", lambda task: 1 / 0)
    reply = ask(app, STEER)
    assert outcome(app, reply) == (500, "internal_error", None)
    assert "Division" not in reply.text


def test_the_document_describes_each_field_of_a_message(app, cli):
    answer = cli("steer --site Kennedy --inclination 51 --format json").json
    result = described(app.openapi(), "200")
    assert set(result["required"]) <= answer.keys()
    assert (
        answer["messages"][0].keys()
        == result["properties"]["messages"]["items"]["properties"].keys()
    )
