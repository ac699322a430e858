"""Whatever is fed to a parser, only our own errors may come out."""

import io
import os
import random
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter
from support import EXAMPLES

from proctorlab import InputError, read_curves, read_field_tests, read_specification
from proctorlab.field import Reference, Zone, judge
from proctorlab.lab import analyse
from proctorlab.reading.cells.dates import order_of, read_date
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.curves import read_tests
from proctorlab.reading.field import read_field_sheet
from proctorlab.reading.worksheet.reader import is_unreadable
from proctorlab.reports import curve_words, field_words
from proctorlab.units import parse_quantity
from proctorlab.writing.ags.curves import curves_as_ags
from proctorlab.writing.ags.density import log_as_ags
from proctorlab.writing.curves import curve_json, curve_listings
from proctorlab.writing.field import log_listings
from proctorlab.writing.field import tests_json as field_json

ROUNDS = int(os.environ.get("PROCTORLAB_FUZZ_ROUNDS", 150))
PIECES = [
    *(
        "",
        "",
        " ",
        "0",
        "-1",
        "0.5",
        "1",
        "12",
        "1,850",
        "1.850",
        "1e14",
        "1e-14",
        "9" * 400,
        "1/0",
        "1/30",
        "nan",
        "²",
        "٣",
    ),
    *(
        '"',
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        "\0",
        ":",
        "=",
        "%",
        "#DIV/0!",
        "pcf",
        "kg",
        "2026-13-45",
        "3/4/2026",
        "<CONT>",
        "**CMPT",
        "DATA",
    ),
    *(
        "w",
        "Dry density",
        "Wet density",
        "Tin",
        "Mould",
        "Volume",
        "Height (mm)",
        "Gs",
        "Sample",
        "MDD",
        "OMC",
        "Oversize (%)",
        "Wet soil (g)",
    ),
]
LOG = Zone(
    min_compaction_pct=95, water_from_pct=-2, water_to_pct=2, max_air_voids_pct=10, lot_k=0.9
)
PEAK = Reference(max_dry_density_Mg_m3=1.76, optimum_water_content_pct=16)


def mutated(text, chance):
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(chance.randint(1, 4)):
        row, other = chance.choice(rows), chance.choice(rows)
        at, move = chance.randrange(len(row)), chance.randrange(8)
        if move < 3:
            row[at] = chance.choice(PIECES)
        elif move == 3:
            row[at] += chance.choice(PIECES)
        elif move == 4:
            row[at] = chance.choice(other)
        elif move == 5:
            rows.insert(chance.randrange(len(rows)), list(row))
        elif move == 6:
            row[:] = row[:at] or [""]
        else:
            piece = chance.choice(PIECES)
            for line in rows[rows.index(row) :]:
                line[at : at + 1] = [piece][: len(line) > at]
    return "\n".join(map(",".join, rows)).encode()


def as_curves(data):
    curves = [analyse(test) for test in read_tests(Source("a", data), ReadOptions())]
    for curve in (curve for curve in curves if not is_unreadable(curve.test)):
        (
            curve_json(curve),
            curve_words.facts(curve),
            curve_words.peaks(curve),
            curve_words.points_grid(curve),
        )
    return curve_listings(curves), curves_as_ags(curves)


def as_log(data):
    log = judge(
        read_field_sheet(Source("a", data), ReadOptions()).tests,
        references=[PEAK],
        specification=LOG,
    )
    return (
        list(field_json(log)),
        log_listings(log),
        log_as_ags(log),
        field_words.tests_grid(log, range(len(log.results))),
    )


def seed_text(name):
    if name == "curves.ags":
        return (
            curves_as_ags(read_curves(EXAMPLES / "worksheet.csv"))
            .decode()
            .partition('"GROUP","SAMP"')[2]
            .join(['"GROUP","SAMP"', ""])
        )
    if name == "field.ags":
        text = log_as_ags(
            judge(
                read_field_tests(EXAMPLES / "field-log.csv"), references=[PEAK], specification=LOG
            )
        ).decode()
        return text[text.index('"GROUP","IDEN"') :]
    return (
        (EXAMPLES / name).read_text("utf-8").replace(",", ".").replace(";", ",")
        if name == "two-efforts.csv"
        else (EXAMPLES / name).read_text("utf-8")
    )


@pytest.mark.parametrize(
    "name",
    [
        "worksheet.csv",
        "us-points.csv",
        "two-efforts.csv",
        "field-log.csv",
        "curves.ags",
        "field.ags",
    ],
)
def test_tables_and_ags(name):
    chance, text, read = random.Random(name), seed_text(name), 0
    for _ in range(ROUNDS):
        data = mutated(text, chance)
        for job in (as_curves, as_log):
            with suppress(InputError):
                read += bool(job(data))
    assert read > ROUNDS / 5, "Too few got past the first check to test anything"


def test_quantities_and_dates():
    chance, read = random.Random(1), 0
    for _ in range(ROUNDS * 20):
        text = "".join(chance.choices(PIECES, k=chance.randint(1, 3)))
        with suppress(InputError):
            read += (
                abs(parse_quantity(text, chance.choice(["density", "mass", "percent"]))[0]) < 1e30
            )
        with suppress(InputError):
            read_date(text, order_of([text]))
    assert read > 10


def test_specifications(saved):
    chance, read = random.Random(2), 0
    text = (EXAMPLES / "specification.toml").read_text("utf-8").replace(" = ", "=,")
    for _ in range(ROUNDS):
        with suppress(InputError):
            read += bool(
                read_specification(saved(mutated(text, chance).replace(b"=,", b"="), "a.toml"))
            )
    assert read


def test_workbooks():
    whole, chance, refused = io.BytesIO(), random.Random(3), 0
    with xlsxwriter.Workbook(whole) as book:
        sheet = book.add_worksheet()
        for row, values in enumerate([["w", "DD"], [10, 1.7], [12, 1.8], [14, 1.75]]):
            sheet.write_row(row, 0, values)
    parts = zipfile.ZipFile(whole)
    for _ in range(ROUNDS):
        damaged, victim = (
            io.BytesIO(),
            chance.choice([name for name in parts.namelist() if name.startswith("xl/")]),
        )
        with zipfile.ZipFile(damaged, "w") as archive:
            for name in parts.namelist():
                data = parts.read(name)
                at = chance.randrange(len(data))
                archive.writestr(
                    name,
                    data[:at] + chance.choice(PIECES).encode() + data[at + 3 :]
                    if name == victim
                    else data,
                )
        try:
            as_curves(damaged.getvalue())
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
