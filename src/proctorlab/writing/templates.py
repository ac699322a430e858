"""Blank worksheets to fill in. The reader takes them back as they are."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from proctorlab.errors import capitalised
from proctorlab.lab.methods import METHODS
from proctorlab.reading.meaning.schema import Field
from proctorlab.reading.sample.fields import LINES, ONCE, TEXTS, TITLES
from proctorlab.sample.sieves import usual_sieves
from proctorlab.units import Unit


@dataclass(frozen=True, slots=True)
class Form:
    title: str
    hint: str
    details: Sequence[str]
    headings: Sequence[str]
    lines: int
    across: bool
    sheet: str = "Worksheet"
    starts: Sequence[str] = ()
    """What its first lines begin with."""


_SAMPLE_HINTS = {
    "sieves": "Fill in the sheets that you need. Give each sieve's own mass, or what passes it.",
    "strip": "Leave the passes blank on the ten tests that set the target.",
}


def laboratory_form(unit: Unit) -> Form:
    mass, volume = ("lb", "ft³") if unit.us else ("g", "cm³")
    tins = [
        f"{what} (g)"
        for tin in ("Tin", "Second tin")
        for what in (f"{tin}, empty", f"{tin} + wet soil", f"{tin} + dry soil")
    ]
    return Form(
        title="Compaction test worksheet",
        hint="Fill in the shaded cells that you have. Units in the labels may be changed.",
        details=[
            *("Laboratory", "Project", "Client", "Sample", "Location", "Depth", "Description"),
            *("Date", "Technician", "Method", f"Mould mass ({mass})", f"Mould volume ({volume})"),
            *("Specific gravity", "USCS group", "Liquid limit (%)", "Plasticity index (%)"),
            *("Oversize (%)", "Oversize specific gravity", "Oversize water content (%)"),
        ],
        headings=["Specimen", f"Mould + wet soil ({mass})", *tins],
        lines=8,
        across=True,
    )


def field_form(unit: Unit) -> Form:
    density, mass = ("pcf", "lb") if unit.us else (unit.symbol, "g")
    return Form(
        title="Field density log",
        hint=(
            "A line to each test. Fill in a density, or the sand cone's readings; add columns as "
            "you need."
        ),
        details=["Project", f"Sand density ({density})", f"Sand in cone ({mass})"],
        headings=[
            "Test",
            "Date",
            "Location",
            "Station",
            "Offset",
            "Lift",
            "Technician",
            "Zone",
            "Lot",
            "Curve",
            "Method",
            f"Wet density ({density})",
            f"Dry density ({density})",
            "Water content (%)",
            f"Jar + sand before ({mass})",
            f"Jar + sand after ({mass})",
            f"Wet soil from hole ({mass})",
            "Oversize (%)",
            "Retest of",
        ],
        lines=40,
        across=False,
    )


def sample_forms(unit: Unit) -> list[Form]:
    """A sheet to each test, from the table of a sample's fields."""
    symbols = {"mass": "g", "percent": "%", "length": "mm", "volume": "cm³", "temperature": "°C"}

    def label(field: Field) -> str:
        symbol = unit.symbol if field.kind == "density" else symbols.get(field.kind)
        is_bare = not symbol or field.name.endswith(("size", "sieve"))
        return capitalised(field.title) + f" ({symbol})" * (not is_bare)

    return [
        Form(
            title=title,
            hint=_SAMPLE_HINTS.get(test, "Fill in the shaded cells that you have."),
            details=[
                *(map(label, TEXTS) if test == "sieves" else ()),
                *map(label, ONCE.get(test, ())),
            ],
            headings=list(map(label, LINES.get(test, ()))),
            lines=20 if test in ("sieves", "strip") else 5,
            across=False,
            sheet=title[:31],
            starts=usual_sieves(unit.us) if test == "sieves" else (),
        )
        for test, title in TITLES.items()
    ]


def form_as_xlsx(*forms: Form) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        for form in forms:
            _add_sheet(book, form)
    return data.getvalue()


def _add_sheet(book: Any, form: Form) -> None:
    sheet = book.add_worksheet(form.sheet)
    rule = {"border": 1, "border_color": "#B8BEC6"}
    box = book.add_format({**rule, "bg_color": "#FFFBEA"})
    wide_box = book.add_format({**rule, "bg_color": "#FFFBEA", "align": "left"})
    heading = book.add_format({**rule, "bold": True, "text_wrap": True, "bg_color": "#EEF1F4"})
    sheet.write_string(0, 0, form.title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_string(1, 0, form.hint, book.add_format({"italic": True}))
    sheet.set_column(0, 0, max([28, *map(len, form.details)]))
    sheet.set_column(1, max(form.lines if form.across else 4, len(form.headings)), 11)
    for row, label in enumerate(form.details, start=3):
        sheet.write_string(row, 0, label)
        sheet.merge_range(row, 1, row, 4, "", wide_box)
        if label == "Method":
            choices = [k for k, own in METHODS.items() if own.mould_volume_cm3 and k[0] in "dtbi"]
            rule_of_list = {"validate": "list", "source": choices, "show_error": False}
            sheet.data_validation(row, 1, row, 1, rule_of_list)
    top = len(form.details) + 4
    for index, title in enumerate(form.headings):
        for line in range(form.lines + 1):
            row, column = (index, line) if form.across else (line, index)
            if line == 0 or (form.across and index == 0):
                sheet.write(top + row, column, line or title, heading)
            else:
                sheet.write_blank(top + row, column, None, box)
    for line, text in enumerate(form.starts, start=1):
        sheet.write_string(top + line, 0, text, box)
    sheet.set_row(top, None if form.across else 46)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
