"""What has been offered stays offered, and nothing is offered by accident."""

import inspect
from importlib import import_module
from pathlib import Path

import click

from proctorlab.cli.main import main
from proctorlab.web import pages

PROMISED = Path(__file__).with_name("public_surface.txt")


def names():
    for module in ("proctorlab", "proctorlab.lab", "proctorlab.field", "proctorlab.design"):
        for name in import_module(module).__all__:
            thing = getattr(import_module(module), name)
            parts = (
                list(thing.__annotations__)
                if name == "Readings"
                else list(inspect.signature(thing).parameters)
            )
            parts += [key for key, value in vars(thing).items() if isinstance(value, property)]
            yield f"{module}.{name}", parts


def flags(command, path="proctorlab"):
    yield path, [flag for option in command.params for flag in option.opts if flag[0] == "-"]
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from flags(command.get_command(None, name), f"{path} {name}")


def routes():
    for file in sorted(Path(pages.__file__).parent.glob("[a-z]*.py")):
        for route in import_module(f"proctorlab.web.pages.{file.stem}").router.routes:
            yield f"{min(route.methods)} {route.path}", []


def offered():
    return {name: set(parts) for name, parts in (*names(), *flags(main), *routes())}


def test_the_surface_is_what_was_promised():
    lines = (line.partition(":") for line in PROMISED.read_text("utf-8").splitlines())
    assert offered() == {name: set(parts.split()) for name, _, parts in lines}
