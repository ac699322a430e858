"""`proctorlab methods`"""

import click

from proctorlab.cli import terminal
from proctorlab.lab.methods import METHODS
from proctorlab.reports.curve_words import Grid


def _figure(value: float | None, scale: float = 1, places: int = 0) -> str:
    return "-" if value is None else f"{value * scale:.{places}f}"


@click.command("methods")
def command() -> None:
    """List the compaction methods that --method takes.

    Any other standard keeps its own name: --method "NZS 4402, 2.5 kg rammer".
    """
    rows = [
        [
            *(method.key, method.name),
            *(_figure(method.rammer_g, 0.001, 2), _figure(method.drop_m, 1000)),
            *map(
                _figure, (method.layers, method.blows, method.mould_volume_cm3, method.energy_kJ_m3)
            ),
            method.unconfirmed,
        ]
        for method in METHODS.values()
    ]
    headings = [
        "Key",
        "Method",
        "kg",
        "Drop mm",
        "Layers",
        "Blows",
        "cm³",
        "kJ/m³",
        "Not confirmed against the standard",
    ]
    terminal.table(Grid(headings, rows, [False, False, *[True] * 6, False]))
