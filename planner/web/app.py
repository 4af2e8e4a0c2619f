"""The application: a route for each job, the page, and a health check."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from pathlib import Path

from anyio import CapacityLimiter
from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles

from planner.context import Context
from planner.jobs import INDEX, load_job
from planner.version import __version__
from planner.web.endpoint import Endpoint
from planner.web.openapi import operation

_WORKERS = 4
_HEADERS = {
    # Plots are SVG with inline styles, shown from blobs. Nothing else is let in, from anywhere.
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; style-src 'self' 'unsafe-inline'; "
        "frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def create_app(context: Context) -> FastAPI:
    context = replace(context, allow_files=False)
    for catalog in ("sites", "vehicles"):  # a bad file stops the start, not each request
        load_job(catalog).call({}, context)
    # FastAPI's own pages for the OpenAPI document load scripts from other hosts.
    app = FastAPI(title="Launch window planner", version=__version__, docs_url=None, redoc_url=None)
    workers = CapacityLimiter(_WORKERS)

    @app.middleware("http")
    async def add_headers(
        request: Request, answer: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        response = await answer(request)
        response.headers.update(_HEADERS)
        return response

    @app.get("/healthz", summary="Whether the service is up.")
    async def health() -> dict[str, str]:
        return {"status": "ok", "version": __version__}

    for name, (_, summary) in INDEX.items():
        job = load_job(name)
        for method in ("GET", "POST") if job.served else ():
            app.add_api_route(
                f"/api/v1/{name.replace(' ', '/')}",
                Endpoint(name, job, context, workers).respond,
                methods=[method],
                summary=summary,
                operation_id=f"{method.lower()}_{name.replace(' ', '_')}",
                openapi_extra=operation(job, method),
            )

    files = StaticFiles(directory=Path(__file__).parent / "static")
    app.mount("/static", files)

    @app.get("/", include_in_schema=False)
    async def page(request: Request) -> Response:
        return await files.get_response("index.html", request.scope)

    return app
