"""The grid holds what a person sees, alike for xlsx, xls and ods."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlrd
import xlsxwriter
import xlwt
from workbooks import SUFFIXES, write_workbook

from proctorlab import InputError
from proctorlab.reading.cells.grid import Sheet
from proctorlab.reading.cells.sheets import sheets_of
from proctorlab.reading.cells.workbook import read_workbook

NOT_CALCULATED = "#NOT CALCULATED (save the file in Excel)"
ONE = '<table:table-cell office:value-type="float" office:value="1"/>'


@pytest.fixture(params=SUFFIXES)
def path(request, tmp_path):
    return tmp_path / f"book{request.param}"


def first(data):
    return read_workbook(data if isinstance(data, bytes) else data.read_bytes())[0][0]


def xlsx(fill, **options):
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        fill(book, book.add_worksheet("S"))
    return file.getvalue()


def xls(fill):
    book = xlwt.Workbook()
    fill(book.add_sheet("S"))
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data, part, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in parts[part]
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode())})


def raw_xlsx(sheet):
    archive = zipfile.ZipFile(io.BytesIO(xlsx(lambda book, sheet: None)))
    parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {"xl/worksheets/sheet1.xml": sheet})


def ods(content, styles=""):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content><office:automatic-styles>{styles}"
            "</office:automatic-styles><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{content}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(*cells, tag=""):
    return f"<table:table-row {tag}>{''.join(cells)}</table:table-row>"


def ods_cell(tag, content=""):
    return f"<table:table-cell {tag}>{content}</table:table-cell>"


def ods_style(name, family, content, tag=""):
    return f'<style:style style:name="{name}" style:family="{family}" {tag}>{content}</style:style>'


def test_values(path):
    rows = [
        [3, 1.85, 0, True, False, "text"],
        [
            date(2026, 3, 16),
            datetime(2026, 3, 16),
            datetime(2026, 3, 16, 14, 30, 7),
            time(9, 30),
            timedelta(hours=6),
            timedelta(hours=30),
        ],
        ["25.0%", "12.5%", "12.345%", "0.125%", "100%", "-7%"],
    ]
    sheet = first(write_workbook(path, {"A > B & C": rows}))
    assert sheet == Sheet(
        "A > B & C",
        [
            [3.0, 1.85, 0.0, "True", "False", "text"],
            ["2026-03-16", "2026-03-16", "2026-03-16 14:30:07", "09:30:00", "06:00:00", "30:00:00"],
            ["25%", "12.5%", "12.3450%", "0.125%", "100%", "-7%"],
        ],
    )
    assert type(sheet.rows[0][0]) is float


def test_merges_are_clipped_and_hide_stale_values(path):
    rows = [["Title", "stale", ""], ["Lot 1", 1, 2], [99, 3, 4]]
    merged = [(0, 0, 0, 8), (1, 0, 6, 0), (10, 0, 11, 1)]
    sheet = first(write_workbook(path, {"S": rows}, merged=merged, struck=[(0, 1)]))
    assert sheet == Sheet(
        "S",
        [["Title", "", ""], ["Lot 1", 1, 2], ["", 3, 4]],
        merged=((range(1), range(3)), (range(1, 3), range(1))),
    )


def test_struck_and_hidden(path):
    rows = [["a", "b", "c"], [1, "", "5%"], [2, 3, 4]]
    write_workbook(
        path,
        {"S": rows, "Old": rows, "T": rows},
        struck=[(0, 0), (1, 0), (1, 1), (1, 2)],
        hidden_rows=[2, 40],
        hidden_columns=[1, 9],
        hidden_sheets=["Old"],
    )
    marked = Sheet(
        "S",
        rows,
        struck=frozenset({(0, 0), (1, 0), (1, 2)}),
        hidden_rows=frozenset({2}),
        hidden_columns=frozenset({1}),
    )
    assert read_workbook(path.read_bytes()) == ([marked, Sheet("T", rows)], ["Old"])


def test_a_quoted_percent_sign_is_a_label():
    code = '0.0"%"'
    a = xlsx(lambda book, sheet: sheet.write(0, 0, 14, book.add_format({"num_format": code})))
    b = xls(lambda sheet: sheet.write(0, 0, 14, xlwt.easyxf(num_format_str=code)))
    assert first(a).rows == first(b).rows == [[14]]


def test_formula_errors():
    errors = ["#DIV/0!", "#REF!", "#N/A"]
    a = xlsx(lambda _, s: [s.write_formula(0, i, "=1/0", None, e) for i, e in enumerate(errors)])
    b = xls(lambda s: [s.row(0).set_cell_error(i, code) for i, code in enumerate([7, 23, 42])])
    tags = [
        'office:value-type="string" office:string-value="" calcext:value-type="error"',
        'office:value-type="float" office:value="0"',
        "",
    ]
    cells = [
        ods_cell(f'table:formula="of:=1/0" {tag}', f"<text:p>{error}</text:p>")
        for tag, error in zip(tags, errors, strict=True)
    ]
    assert first(a).rows == first(b).rows == first(ods(ods_row(*cells))).rows == [errors]


def test_formulas_never_calculated():
    book = openpyxl.Workbook()
    book.active.append([1, "=A1-1"])
    book.save(file := io.BytesIO())
    for data in (
        file.getvalue(),
        xlsx(lambda _, sheet: sheet.write_row(0, 0, [1, "=A1-1"])),
        xls(lambda sheet: [sheet.write(0, 0, 1), sheet.write(0, 1, xlwt.Formula("A1-1"))]),
        ods(ods_row(ONE, ods_cell('table:formula="of:=[.A1]-1"'))),
    ):
        assert first(data).rows == [[1, NOT_CALCULATED]]
    array = xlsx(lambda _, sheet: sheet.write_array_formula("A1:A2", "{=B1:B2}"))
    assert first(array).rows == [[NOT_CALCULATED], [NOT_CALCULATED]]


def test_calculated_zero_and_empty_text_stay():
    a = raw_xlsx(
        '<worksheet><sheetData><row r="1"><c r="A1" t="str"><f>""</f><v></v></c>'
        '<c r="B1"><f>1-1</f><v>0</v></c></row></sheetData></worksheet>'
    )
    a = edited(a, "xl/workbook.xml", ' fullCalcOnLoad="1"', "")
    b = xls(lambda sheet: [sheet.write(0, 0, xlwt.Formula('""')), sheet.write(0, 1, 0)])
    # The author's name, as Excel and LibreOffice store it.
    b = b.replace(b"None   ", b"\x04\0\0Anna")
    zero = ods_cell('table:formula="of:=1-1" office:value-type="float" office:value="0"')
    c = ods(ods_row(ods_cell('table:formula="of:=[.Z1]"', "<text:p/>"), zero))
    assert first(a).rows == first(b).rows == first(c).rows == [["", 0]]


@pytest.mark.parametrize("inline", [False, True])
def test_struck_runs_in_xlsx(inline):
    def fill(book, sheet):
        struck, bold = book.add_format({"font_strikeout": True}), book.add_format({"bold": True})
        sheet.write_rich_string(0, 0, struck, "12", " 13")
        sheet.write_rich_string(0, 1, bold, "12", " 13")
        sheet.write_rich_string(0, 2, bold, "12", bold, " 13", struck)
        sheet.write_rich_string(0, 3, "12", bold, " 13", struck)

    assert first(xlsx(fill, constant_memory=inline)).struck == {(0, 0), (0, 3)}


@pytest.mark.parametrize(("value", "struck"), [("0", set()), ("false", set()), ("1", {(0, 0)})])
def test_strike_with_a_value(tmp_path, value, struck):
    data = write_workbook(tmp_path / "a.xlsx", {"S": [[1]]}, struck=[(0, 0)]).read_bytes()
    data = edited(data, "xl/styles.xml", "<strike/>", f'<strike val="{value}"/>')
    assert first(data).struck == struck


def test_struck_runs_in_xls():
    def fill(sheet):
        struck, bold = xlwt.easyfont("struck_out on"), xlwt.easyfont("bold on")
        sheet.write_rich_text(0, 0, ["12", (" 13", struck)])
        sheet.write_rich_text(0, 1, ["12", (" 13", bold)])
        sheet.write_rich_text(0, 2, [("12", bold)], xlwt.easyxf("font: struck_out on"))

    assert first(xls(fill)).struck == {(0, 0)}


def test_struck_spans_and_default_styles_in_ods():
    line = '<style:text-properties style:text-line-through-style="{}"/>'.format
    styles = (
        ods_style("off", "table-cell", line("none"), 'style:parent-style-name="on"')
        + ods_style("on", "table-cell", line("solid"))
        + ods_style("heir", "table-cell", "", 'style:parent-style-name="on"')
        + ods_style("T", "text", line("solid"))
    )
    span = '<text:p>12 <text:span text:style-name="T">13</text:span></text:p>'
    note = f"<office:annotation>{span}</office:annotation><text:p>12</text:p>"
    string, one = 'office:value-type="string"', 'office:value-type="float" office:value="1"'
    content = (
        '<table:table-column table:number-columns-repeated="2"/>'
        '<table:table-column table:default-cell-style-name="heir"/>'
        + ods_row(ods_cell(string, span), ods_cell(string, note))
        + ods_row(ods_cell(f'{one} table:number-columns-repeated="4"'))
        + ods_row(
            ONE, ods_cell(f'{one} table:style-name="off"'), tag='table:default-cell-style-name="on"'
        )
    )
    assert first(ods(content, styles)).struck == {(0, 0), (1, 2), (2, 0)}


def test_no_height_or_width_is_hidden():
    def fill(sheet):
        sheet.write(1, 1, 1)
        sheet.row(1).height, sheet.row(1).height_mismatch, sheet.col(0).width = 0, True, 0

    a = raw_xlsx(
        '<worksheet><cols><col min="1" max="1" width="0"/></cols><sheetData><row r="1" ht="0.5"/>'
        '<row r="2" ht="0"><c r="B2"><v>1</v></c></row></sheetData></worksheet>'
    )
    c = ods(
        '<table:table-column table:style-name="c"/>'
        + ods_row(ONE)
        + ods_row(ONE, ONE, tag='table:style-name="r"'),
        ods_style("r", "table-row", '<style:table-row-properties style:row-height="0in"/>')
        + ods_style(
            "c", "table-column", '<style:table-column-properties style:column-width="0cm"/>'
        ),
    )
    for sheet in map(first, (a, xls(fill), c)):
        assert (sheet.hidden_rows, sheet.hidden_columns) == ({1}, {0})


@pytest.mark.parametrize(
    ("kind", "hidden"), [("idle", {2, 5}), ("sheet", {5}), ("table", {5}), ("advanced", {5})]
)
def test_rows_under_a_filter_in_xlsx(kind, hidden):
    def fill(book, sheet):
        sheet.write_column(0, 0, ["Lot", 1, 2, 1, "", 9])
        for row in (2, 5):
            sheet.set_row(row, options={"hidden": True})
        if kind == "table":
            sheet.add_table("A1:A4")
        else:
            sheet.autofilter("A1:A4")
        if kind == "sheet":
            sheet.filter_column(0, "x == 1")

    data, idle = xlsx(fill), '<autoFilter ref="A1:A4"/>'
    if kind == "table":
        rule = '><filterColumn colId="0"><filters><filter val="1"/></filters></filterColumn>'
        data = edited(data, "xl/tables/table1.xml", idle, f"{idle[:-2]}{rule}</autoFilter>")
    if kind == "advanced":
        part = "xl/worksheets/sheet1.xml"
        data = edited(data, part, "<dimension", '<sheetPr filterMode="1"/><dimension')
        data = edited(data, part, idle, "")
    assert first(data).hidden_rows == hidden


def test_rows_under_a_filter_in_xls_and_ods(tmp_path):
    data = write_workbook(tmp_path / "a.xls", {"S": [[1], [2]]}, hidden_rows=[1]).read_bytes()
    # xlwt cannot filter, so its PRINTHEADERS record is made a FILTERMODE.
    assert first(data.replace(b"\x2a\0\x02\0\0\0", b"\x9b\0\x02\0\0\0")).hidden_rows == set()
    rows = [ods_row(ONE, tag=f'table:visibility="{how}"') for how in ("filter", "collapse")]
    assert first(ods("".join(rows))).hidden_rows == {1}


def test_xlsx_with_prefixes_and_no_addresses():
    sheet = first(
        raw_xlsx(
            "<x:worksheet xmlns:x='x'><x:sheetData><x:row><x:c><x:v>1</x:v></x:c></x:row>"
            "<x:row hidden='1'><x:c/><x:c t='e'><x:v>#N/A</x:v></x:c></x:row>"
            "</x:sheetData></x:worksheet>"
        )
    )
    assert (sheet.rows, sheet.hidden_rows) == ([[1, ""], ["", "#N/A"]], {1})


def test_huge_ranges_cost_nothing():
    a = raw_xlsx(
        '<worksheet><cols><col min="2" max="999999999" hidden="1"/></cols><sheetData><row r="1">'
        '<c r="A1"><v>1</v></c><c r="B1"><v>1</v></c></row></sheetData>'
        '<mergeCells><mergeCell ref="B1:XFD1048576"/></mergeCells></worksheet>'
    )
    spans = 'table:number-columns-spanned="2" table:number-columns-repeated="16000"'
    b = ods(
        '<table:table-column/><table:table-column table:visibility="collapse" '
        'table:number-columns-repeated="999999999"/>'
        + ods_row(ONE, ONE)
        + ods_row(
            ods_cell(spans), tag='table:number-rows-repeated="1048575" table:visibility="collapse"'
        )
    )
    assert first(a) == first(b) == Sheet("S", [[1, 1]], hidden_columns=frozenset({1}))
    formulas = ods_cell('table:formula="of:=1" table:number-columns-repeated="1000"')
    with pytest.raises(InputError, match="the limit is"):
        first(ods(ods_row(formulas, tag='table:number-rows-repeated="1000000"')))


def test_a_damaged_file_is_refused_quietly(path, capfd):
    data = write_workbook(path, {"S": [["a", 1]] * 50}).read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read_workbook(data[: len(data) // 3])
    assert capfd.readouterr() == ("", "")


def test_an_xls_that_declares_a_vast_size_is_refused():
    data = xls(lambda sheet: sheet.write(0, 0, 1))
    record = b"\0\x02\x0e\0"
    vast = record + struct.pack("<IIHH", 0, 2**31, 0, 60_000)
    with pytest.raises(InputError, match="the limit is"):
        first(data.replace(record + struct.pack("<IIHH", 0, 1, 0, 1), vast))


def test_an_xls_whose_formatting_cannot_be_read_is_refused(monkeypatch):
    def fail(*_):
        raise xlrd.XLRDError

    monkeypatch.setattr(xlrd.sheet, "unpack_cell_range_address_list_update_pos", fail)
    with pytest.raises(InputError, match=r"formatting .* cannot be read"):
        first(xls(lambda sheet: sheet.write_merge(0, 0, 0, 1, "a")))


def test_lines_left_whole_in_column_a_keep_their_marks(path):
    rows = [["w;density"], ["10;1.7\n11;1.75"], ["12;"], ["14;1.85"]]
    write_workbook(path, {"S": rows}, struck=[(2, 0), (1, 0)], hidden_rows=[3])
    [sheet] = sheets_of([first(path)])
    assert sheet.rows[3:] == [["12", ""], ["14", "1.85"]]
    assert sheet.struck == {(1, 0), (1, 1), (2, 0), (2, 1), (3, 0)}
    assert sheet.hidden_rows == {4}
