"""A command whose help shows examples first, and then its options in groups."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import click

from planner.cli import misses
from planner.requests.marks import HelpGroup


class Option(click.Option):
    """An option that knows its heading in the help."""

    def __init__(self, flag: str, group: HelpGroup, **settings: Any) -> None:
        super().__init__([flag], **settings)
        self.group = group


class Command(click.Command):
    """``examples`` are command lines without the leading ``planner``."""

    def __init__(self, name: str, examples: Sequence[str], **settings: Any) -> None:
        super().__init__(name, **settings)
        self.examples = examples

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        typed = list(args)
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            raise misses.explained(error, ctx, typed) from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_examples(self.examples, formatter)
        records = defaultdict(list)
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option):
                # click adds --help itself, as a plain option.
                group = parameter.group if isinstance(parameter, Option) else HelpGroup.GENERAL
                records[group].append(parameter.get_help_record(ctx))
        for group in filter(records.get, HelpGroup):
            with formatter.section(group.value):
                formatter.write_dl([record for record in records[group] if record], col_max=26)


def write_examples(examples: Sequence[str], formatter: click.HelpFormatter) -> None:
    """A long one is broken before an option, so that it can still be pasted."""
    with formatter.section("Examples"):
        for example in examples:
            unbreakable = f"planner {example}".replace(" ", "\0").replace("\0--", " --")
            lines = textwrap.wrap(unbreakable, 72, break_on_hyphens=False, break_long_words=False)
            formatter.write("  " + " \\\n      ".join(lines).replace("\0", " ") + "\n")
