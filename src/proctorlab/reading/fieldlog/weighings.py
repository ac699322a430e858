"""Which of a table's masses and densities belong to which step of a method."""

from proctorlab.errors import InputError
from proctorlab.reading.fieldlog.columns import is_by_hand
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.schema import IGNORED
from proctorlab.reading.tables.table import Column, Table
from proctorlab.reading.worksheet.water import rename, settle_tin_columns

# Constants of a method, and the readings that show that the method was used.
_NEEDS = {
    **dict.fromkeys(("cone_sand", "sand_density"), ("sand_after", "sand_used", "sand_in_hole")),
    **dict.fromkeys(("cutter", "cutter_volume"), ("cutter_and_soil", "soil", "wet_mass")),
}


def _settle_container(table: Table) -> None:
    """A container weighed wet but never dry held the soil from the hole, not a water sample."""
    wets, drys = table.named("tin_wet"), table.named("tin_dry")
    if len(wets) == len(drys) + 1:
        gross = max(wets, key=lambda wet: abs(wet.position - drys[0].position)) if drys else wets[0]
        rename(gross, FIELD_LOG, "soil_and_container")
    for gross in table.named("soil_and_container") if len(table.named("tin")) > len(drys) else ():
        rename(
            min(table.named("tin"), key=lambda tin: abs(tin.position - gross.position)),
            FIELD_LOG,
            "container",
        )


def _settle_calibration(table: Table) -> None:
    """A pouring cylinder weighed twice full, or twice emptied, was calibrated the first time."""
    details = {detail.match.field.name for detail in table.details}
    if not (table.named("calibration_after_can") or "calibration_after_can" in details):
        return
    for name, calibrating in (
        ("sand_before", "calibration_full"),
        ("sand_after", "calibration_after_cone"),
    ):
        pair = table.named(name)
        others = [c for c in pair if c.match and "hole" not in c.match.meanings]
        if len(pair) == 2 and len(others) == 1 and not table.named(calibrating):
            rename(others[0], FIELD_LOG, calibrating)


def settle_readings(table: Table) -> None:
    for column in table.columns if not table.named("oversize") else ():
        if (
            column.name == IGNORED
            and column.match
            and not is_by_hand(column)
            and not table.named("corrected_mdd")
            and {"oversize", "mass"} <= column.match.meanings
        ):
            raise InputError(
                f"{table.label(column)} is a mass of stones, which must be allowed for. Add a "
                f"column "
                '"Oversize (%)" with their share of the dry mass, and give the water content of '
                "the whole soil."
            )
    for column in table.named("cutter_volume") if table.named("calibration_sand") else ():
        rename(column, FIELD_LOG, "can_volume")
    for name, needed in _NEEDS.items():
        for column in () if any(map(table.named, needed)) else table.named(name):
            rename(column, FIELD_LOG, column.name if is_by_hand(column) else IGNORED)
    settle_tin_columns(table, FIELD_LOG)
    _settle_container(table)
    _settle_calibration(table)
    wets, drys = table.named("wet_mass"), table.named("dry_mass")
    if drys and wets and not table.named("tin_dry") and not table.named("water"):
        # A sample weighed with no tin: the wet mass nearest to the dry one.
        wet = min(wets, key=lambda column: abs(column.position - drys[0].position))
        if len(wets) == 1 and not table.named("soil"):
            table.columns.append(Column(wet.heading, wet.match, wet.position, wet.cells))
        rename(wet, FIELD_LOG, "tin_wet")
        rename(drys[0], FIELD_LOG, "tin_dry")
        table.columns.append(
            Column("no tin", FIELD_LOG.by_hand("tin:g"), wet.position, [0.0] * len(table.lines))
        )
    for column in table.named("wet_mass"):
        rename(column, FIELD_LOG, "kept" if table.named("soil") else "soil")
    for column in (*table.named("dry_mass"), *table.named("water_mass")):
        rename(column, FIELD_LOG, "kept")
    for column in table.named("_density"):
        if not any(table.named(name) for name in ("dry_density", "bulk_density", "soil")):
            raise table.wet_or_dry(column)
        rename(column, FIELD_LOG, IGNORED)
    for name in ("dry_density", "bulk_density", "water"):
        shots = table.named(name)
        means = [shot for shot in shots if shot.match and "mean" in shot.match.meanings]
        for shot in shots if len(means) == 1 and len(shots) > 2 else ():
            rename(shot, FIELD_LOG, name if shot is means[0] else "kept")
    for name in ("bulk_density", "water"):
        shots = table.named(name)
        if (
            len(shots) == 2
            and shots[0].heading.replace("1", "2") == shots[1].heading != shots[0].heading
        ):
            rename(shots[1], FIELD_LOG, f"second_{name}")
