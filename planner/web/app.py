"""The application: a route for each job, the page, and a health check."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.context import Context
from planner.jobs import INDEX, load_job
from planner.version import __version__
from planner.web.endpoint import Endpoint
from planner.web.failures import internal_failure, routing_failure
from planner.web.limits import DEADLINE_S
from planner.web.openapi import operation
from planner.web.page import add_page
from planner.web.pool import Pool

_HEADERS = {
    # SVG plots have inline styles. Nothing is let in from anywhere else.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; "
        "frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def create_app(context: Context, deadline_s: float = DEADLINE_S) -> FastAPI:
    """The service. Its workers are ``state.pool``, which lives as long as it is being served."""
    context = replace(context, allow_files=False)
    pool = Pool()
    for catalog in ("sites", "vehicles"):  # a bad file stops the start, not each request
        load_job(catalog).call({}, context)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        pool.open()
        yield
        pool.close()

    # FastAPI's own pages for the OpenAPI document load scripts from other hosts.
    app = FastAPI(
        title="Launch window planner",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.pool = pool
    app.add_middleware(_with_headers)
    app.add_exception_handler(HTTPException, routing_failure)
    app.add_exception_handler(Exception, _fault)

    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz", summary="Whether requests are being served: 200, or else 503.")
    async def health() -> Response:
        state = pool.health()
        status = HTTPStatus.OK if state["status"] == "ok" else HTTPStatus.SERVICE_UNAVAILABLE
        return JSONResponse(state | {"version": __version__}, status)

    for name in INDEX:
        job = load_job(name)
        if job.served:
            _add_routes(app, Endpoint(name, job, context, pool, deadline_s))
    add_page(app, context, pool, deadline_s)
    return app


def _add_routes(app: FastAPI, endpoint: Endpoint) -> None:
    words = endpoint.name.split()
    for method in ("GET", "POST", "HEAD"):
        app.add_api_route(
            "/api/v1/" + "/".join(words),
            endpoint.respond,
            methods=[method],
            summary=INDEX[endpoint.name].summary,
            operation_id="_".join([method.lower(), *words]),
            openapi_extra=operation(endpoint.job, method),
            include_in_schema=method != "HEAD",
        )


async def _fault(request: Request, error: Exception) -> Response:
    """This reply is sent from outside the middleware, and so must bring the headers itself."""
    return internal_failure(_HEADERS)


def _with_headers(app: ASGIApp) -> ASGIApp:
    """Plain ASGI, so that an endpoint still hears when its client leaves."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await app(scope, receive, send_with_headers)

    return serve
