"""The `proctorlab` command. Each subcommand is imported only when it is run."""

import warnings
from importlib import import_module
from typing import Any

import click

from proctorlab import __version__
from proctorlab.cli import terminal
from proctorlab.disk import from_home
from proctorlab.errors import InputError

COMMANDS = (
    "curve",
    "sample",
    "field",
    "spec",
    "calc",
    "one-point",
    "methods",
    "template",
    "project",
    "serve",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return (
            import_module(f"proctorlab.cli.{cmd_name.replace('-', '_')}").command
            if cmd_name in COMMANDS
            else None
        )

    def main(self, *args: Any, **kwargs: Any) -> Any:
        terminal.tolerate_any_console()
        # Click would take log[1].csv for a pattern, and quietly read log1.csv.
        kwargs["windows_expand_args"] = False
        return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        parts = (arg.partition("=") if arg.startswith("--") else ("", "", arg) for arg in args)
        return super().parse_args(ctx, [flag + sign + from_home(own) for flag, sign, own in parts])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_: terminal.tell(f"Warning: {message}")
                return super().invoke(ctx)
        except InputError as error:
            terminal.tell(f"Error: {error}")
            ctx.exit(2)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="proctorlab")
def main() -> None:
    """Soil compaction testing and earthwork quality control."""
