"""``planner serve``."""

import gc
import socket
from typing import Any

import click

from planner.cli.help import Command, Option
from planner.context import Context
from planner.errors import InputError
from planner.jobs.job import with_general_options
from planner.requests.marks import HelpGroup


def serve_command(summary: str) -> click.Command:
    return Command(
        "serve",
        ["serve", "serve --host 0.0.0.0 --port 8080"],
        params=[
            Option(
                "--host",
                HelpGroup.SERVER,
                default="127.0.0.1",
                show_default=True,
                help="0.0.0.0 opens it to others.",
            ),
            Option(
                "--port",
                HelpGroup.SERVER,
                default=8000,
                show_default=True,
                type=click.IntRange(0, 65535),
            ),
            Option(
                "--deadline-seconds",
                HelpGroup.SERVER,
                default=30.0,
                show_default=True,
                type=click.FloatRange(0, min_open=True),
                help="A request that takes longer is ended.",
            ),
            Option(
                "--sites-file", HelpGroup.GENERAL, metavar="FILE.toml", help="More launch sites."
            ),
            Option(
                "--vehicles-file", HelpGroup.GENERAL, metavar="FILE.toml", help="More vehicles."
            ),
            Option("--offline", HelpGroup.GENERAL, is_flag=True, help="Never download elements."),
        ],
        callback=_run,
        help=summary,
    )


def _run(host: str, port: int, deadline_seconds: float, **general: Any) -> None:
    from planner.web.app import create_app
    from planner.web.server import Server

    gc.set_threshold(2000)  # a service lives long, unlike the other commands
    app = create_app(with_general_options(Context(), general), deadline_seconds)
    with _listening(host, port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        address = f"[{host}]" if listener.family == socket.AF_INET6 else host
        bound_port = listener.getsockname()[1]  # port 0 asks for any that is free
        click.echo(f"The planner is at http://{address}:{bound_port}/ (Ctrl-C stops it).", err=True)
        Server(app).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot listen on {host}:{port}: {reason}.",
            code="bad_value",
            remedy="Try another --port or --host.",
        ) from None
