"""A command's options as a whole: those of its ``--config`` file, under those that were typed."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from planner.context import Context
from planner.formats.toml import option_keys, read_toml
from planner.jobs import INDEX
from planner.jobs.job import CATALOG_FILE_OPTIONS, with_general_options
from planner.requests.base import Request, field_name
from planner.requests.marks import takes_a_path

_GENERAL_OPTIONS = ("format", "output", "plot", "offline", *CATALOG_FILE_OPTIONS)
# The tables that a config file may have: its own sites and vehicles, and one for each command.
_CATALOG_TABLES = {"sites", "vehicles"}
_TABLES = {name.split()[0] for name in INDEX} | {"sweep"} | _CATALOG_TABLES


def gathered(
    name: str, request: type[Request], typed: dict[str, Any]
) -> tuple[dict[str, Any], Context]:
    """The options of the command of this name, and its context."""
    typed = {key: value for key, value in typed.items() if value not in (None, ())}
    context = Context(report=partial(click.echo, err=True))
    from_file: dict[str, Any] = {}
    config = typed.pop("config", None)
    if config:
        path = Path(config)
        from_file, tables = _read(path, request)
        table_name = name.removeprefix("compare ").split()[0]
        from_file |= option_keys(tables.get(table_name, {}))
        from_file = _with_paths_from(path.parent, from_file, request)
        if tables.keys() & _CATALOG_TABLES:
            context = replace(context, catalog_files=(path,))
    options = request.overridden(from_file, typed)
    return options, with_general_options(context, options)


def _read(path: Path, request: type[Request]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options at the top of a config file, and its tables."""
    contents = option_keys(read_toml(path, {*request.model_fields, *_GENERAL_OPTIONS}))
    options = {}
    tables = {}
    for key, value in contents.items():
        if isinstance(value, dict) and key in _TABLES:
            tables[key] = value
        else:
            options[key] = value
    return options, tables


def _with_paths_from(
    folder: Path, options: dict[str, Any], request: type[Request]
) -> dict[str, Any]:
    """An option that names a file in the config file's folder is taken to mean that file."""
    resolved = dict(options)
    for key, value in options.items():
        field = request.model_fields.get(field_name(key))
        names_input = key in CATALOG_FILE_OPTIONS or (field is not None and takes_a_path(field))
        beside = folder / str(value)
        if names_input and beside.is_file():
            resolved[key] = str(beside)
    return resolved
