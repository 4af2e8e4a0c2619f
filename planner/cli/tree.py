"""The tree of commands. A command's code is imported only when it is the one being run."""

import click

from planner.errors import suggestion
from planner.jobs import GROUPS, INDEX
from planner.version import __version__

_HELP = """Launch times and headings to a satellite, the Moon or a planet.

\b
Examples:
  planner inplane ISS --site ksc-39a
  planner lunar calendar --site ksc-39a
  planner porkchop mars --depart 2028-10-01..2029-02-01 \\
      --arrive 2029-06-01..2029-12-31
  planner serve

Exit status: 0 answered, 1 a cross-check disagrees, 2 bad input, 3 no usable data.
"""
# Commands that do more than answer one request with one result.
_SPECIAL = {
    "sweep": "In-plane times for many targets from many sites.",
    "serve": "Start the web page and HTTP service.",
}
_SUMMARIES = {name: summary for name, (_, summary) in INDEX.items()} | _SPECIAL | GROUPS
_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 80}


class _Branch(click.Group):
    """The commands whose full names begin with this group's name."""

    def _full(self, name: str) -> str:
        return f"{self.name} {name}" if self.name in GROUPS else name

    def list_commands(self, ctx: click.Context) -> list[str]:
        words = [name.split() for name in _SUMMARIES]
        if self.name in GROUPS:
            return [name[1] for name in words if name[0] == self.name and name[1:]]
        return list(dict.fromkeys(name[0] for name in words))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(n, _SUMMARIES[self._full(n)]) for n in self.list_commands(ctx)])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = self._full(cmd_name)
        if name not in _SUMMARIES:
            near = suggestion(cmd_name, self.list_commands(ctx))
            raise click.UsageError(f"there is no command {name!r}.{near}")
        if name in GROUPS:
            return _Branch(name, help=GROUPS[name])
        if name == "sweep":
            from planner.cli.sweep import sweep_command

            return sweep_command(_SPECIAL[name])
        if name == "serve":
            from planner.cli.serve import serve_command

            return serve_command(_SPECIAL[name])
        from planner.cli.command import job_command

        return job_command(name)


def root() -> click.Command:
    group = _Branch("planner", help=_HELP, context_settings=_SETTINGS)
    return click.version_option(__version__, message="planner %(version)s")(group)
