"""The application: a route for each job, the page, and a health check."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace

from fastapi import FastAPI, Response
from fastapi.responses import JSONResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.context import Context
from planner.jobs import INDEX, load_job
from planner.version import __version__
from planner.web.endpoint import Endpoint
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
    context, pool = replace(context, allow_files=False), Pool()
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

    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz", summary="Whether requests are being served: 200, or else 503.")
    async def health() -> Response:
        state = pool.health()
        return JSONResponse(
            state | {"version": __version__}, 200 if state["status"] == "ok" else 503
        )

    for name, (_, summary) in INDEX.items():
        job = load_job(name)
        for method in ("GET", "POST", "HEAD") if job.served else ():
            app.add_api_route(
                f"/api/v1/{name.replace(' ', '/')}",
                Endpoint(name, job, context, pool, deadline_s).respond,
                methods=[method],
                summary=summary,
                operation_id=f"{method.lower()}_{name.replace(' ', '_')}",
                openapi_extra=operation(job, method),
                include_in_schema=method != "HEAD",
            )

    add_page(app, context, pool, deadline_s)
    return app


def _with_headers(app: ASGIApp) -> ASGIApp:
    """Plain ASGI, so that an endpoint still hears when its client leaves."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await app(scope, receive, send_with_headers)

    return serve
