"""`proctorlab template`"""

from collections.abc import Callable
from pathlib import Path

import click

from proctorlab.cli import options, terminal
from proctorlab.errors import InputError
from proctorlab.units import Unit, unit_named
from proctorlab.writing import templates
from proctorlab.writing.output import suffix_of, write_file

_FORMS: dict[str, Callable[[Unit], list[templates.Form]]] = {
    "curve": lambda unit: [templates.laboratory_form(unit)],
    "sample": templates.sample_forms,
    "field": lambda unit: [templates.field_form(unit)],
}


@click.command("template")
@click.argument("kind", type=click.Choice(list(_FORMS)), default="curve")
@click.argument("file", type=options.OUT_FILE, required=False)
@click.option("--units", default="Mg/m3", metavar="UNIT", help="pcf gives a sheet in US units.")
def command(kind: str, file: Path | None, units: str) -> None:
    """Write a blank xlsx worksheet to fill in.

    \b
    proctorlab template curve
    proctorlab template curve BH1.xlsx --units pcf
    proctorlab template sample
    proctorlab template field
    """
    path = file or Path(f"{kind}-worksheet.xlsx")
    suffix_of(path, ("xlsx",))
    if path.exists():
        raise InputError(f"{path} already exists, and may hold readings. Choose another name.")
    write_file(path, templates.form_as_xlsx(*_FORMS[kind](unit_named(units, "density"))))
    terminal.say(f"Wrote {path}. Fill it in, then run: proctorlab {kind} {path}")
