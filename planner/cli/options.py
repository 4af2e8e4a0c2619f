"""Command-line options, generated from a request's fields, and their merging with ``--config``."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from planner.cli.completion import Completer, completer
from planner.cli.help import Option
from planner.cli.output import warn
from planner.context import Context
from planner.errors import InputError, PlannerError, quoted
from planner.formats.toml import option_keys, read_toml
from planner.jobs import INDEX
from planner.jobs.job import with_general_options
from planner.requests.base import Request, field_name, option_name
from planner.requests.marks import HelpGroup, Placeholder, field_marks, help_group, takes_a_path

_CATALOG_FILES = ("sites_file", "vehicles_file")
_GENERAL = ("format", "output", "plot", "offline", *_CATALOG_FILES)
_CATALOGS = {"sites", "vehicles"}


def request_parameters(request: type[Request], argument: str | None) -> list[click.Parameter]:
    """Every value stays text here: the request validates it, the same way for every front."""
    parameters: list[click.Parameter] = []
    # The most derived class's own fields say most about a job, so they come first.
    own = [name for cls in request.__mro__ for name in vars(cls).get("__annotations__", ())]
    for name in dict.fromkeys(
        [*(n for n in own if n in request.model_fields), *request.model_fields]
    ):
        field = request.model_fields[name]
        many = get_origin(field.annotation) is tuple and Ellipsis in get_args(field.annotation)
        offer = completer(name, _choices(field), takes_a_path(field))
        group = help_group(field)
        if name == argument:
            count = -1 if many else 1
            parameters.append(click.Argument([name], False, nargs=count, shell_complete=offer))
        elif field.annotation is bool:
            parameters.append(
                Option(_flag(name), group, is_flag=True, default=None, help=field.description)
            )
        else:
            parameters.append(_option(name, group, _placeholder(field), _help(field), offer, many))
    return parameters


def general_parameters(formats: Sequence[str], *, plots: bool) -> list[click.Parameter]:
    def file(name: str, group: HelpGroup, metavar: str, text: str) -> click.Option:
        return _option(name, group, metavar, text, completer(name, files=True))

    default = f"Default: what --output's ending names, or {formats[0]}."
    return [
        _option(
            "format", HelpGroup.OUTPUT, "|".join(formats), default, completer("format", formats)
        ),
        file("output", HelpGroup.OUTPUT, "FILE", "Write the result here, not to standard output."),
        *(
            [file("plot", HelpGroup.OUTPUT, "FILE", "Also draw it, as PNG, SVG or PDF.")]
            if plots
            else []
        ),
        file(
            "config",
            HelpGroup.GENERAL,
            "FILE.toml",
            "Read options from a file; typed ones override it.",
        ),
        file("sites_file", HelpGroup.GENERAL, "FILE.toml", "More launch sites."),
        file("vehicles_file", HelpGroup.GENERAL, "FILE.toml", "More vehicles."),
        Option(
            "--offline",
            HelpGroup.GENERAL,
            is_flag=True,
            default=None,
            help="Never use the network.",
        ),
    ]


def _option(
    name: str, group: HelpGroup, form: str, text: str, offer: Completer, many: bool = False
) -> click.Option:
    last = None if many else _last_of
    return Option(
        _flag(name),
        group,
        multiple=True,
        callback=last,
        metavar=form,
        help=text,
        shell_complete=offer,
    )


def gathered(
    name: str, request: type[Request], typed: dict[str, Any]
) -> tuple[dict[str, Any], Context]:
    """The options of a command, from its config file and then as typed, and its context."""
    typed = {key: value for key, value in typed.items() if value not in (None, ())}
    options, catalogs = {}, []
    if config := typed.pop("config", None):
        options = option_keys(read_toml(Path(config), {*request.model_fields, *_GENERAL}))
        tables = {key: options.pop(key) for key in list(options) if _is_section(key, options[key])}
        catalogs = [Path(config)] if tables.keys() & _CATALOGS else []
        options |= option_keys(tables.get(name.removeprefix("compare ").split()[0], {}))
        for key, value in options.items():
            field = request.model_fields.get(field_name(key))
            beside = Path(config).parent / str(value)
            if (key in _CATALOG_FILES or (field and takes_a_path(field))) and beside.is_file():
                options[key] = str(beside)
    options = request.overridden(options, typed)
    return options, with_general_options(
        Context(catalog_files=tuple(catalogs), report=partial(click.echo, err=True)), options
    )


@contextmanager
def naming_flags(argument: str | None) -> Iterator[None]:
    """Puts the option at fault in front of an error's message."""
    try:
        yield
    except PlannerError as error:
        if error.field is None or not isinstance(error, InputError):
            raise
        name = error.field.upper() if error.field == argument else _flag(error.field)
        raise error.restated(f"{name}: {error.cause}") from None


def _last_of(context: click.Context, option: click.Parameter, values: Sequence[str]) -> str | None:
    if len(set(values)) > 1 and not context.resilient_parsing:
        warn(
            [
                f"{option.opts[0]} was given {len(values)} times. The last, {quoted(values[-1])}, "
                "is used."
            ]
        )
    return values[-1] if values else None


def _is_section(key: str, value: object) -> bool:
    commands = {name.split()[0] for name in INDEX} | {"sweep"}
    return isinstance(value, dict) and key in commands | _CATALOGS


def _flag(name: str) -> str:
    return "--" + option_name(name).replace("_", "-")


def _choices(field: FieldInfo) -> tuple[str, ...]:
    return next((get_args(mark) for mark in field_marks(field) if get_origin(mark) is Literal), ())


def _placeholder(field: FieldInfo) -> str:
    marks = list(field_marks(field))
    for mark in marks:
        if isinstance(mark, Placeholder):
            return mark.text
    if 0 < len(choices := _choices(field)) < 5:
        return "|".join(choices)
    return "N" if float in marks or int in marks else "NAME"


def _help(field: FieldInfo) -> str:
    if field.is_required():
        return f"{field.description} [required]"
    shown = field.default not in (None, (), 0)
    return f"{field.description} [default: {field.default}]" if shown else field.description or ""
