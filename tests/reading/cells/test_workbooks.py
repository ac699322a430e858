import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table
from support import run, said

from proctorlab import InputError, read_curves
from proctorlab.reading.cells import limits

ROWS = [["w (%)", "Dry density"], [10, 1.7], [12, 1.8], [14, 1.85], [16, 1.8], [18, 1.7]]


def xlsx(path, *sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, fill in sheets:
            sheet = book.add_worksheet(name)
            fill(book, sheet)
    return path


def plain(book, sheet, top=0):
    for row, values in enumerate(ROWS, start=top):
        sheet.write_row(row, 0, values)


def test_percent_formatted_cells_among_plain_ones(tmp_path):
    def fill(book, sheet):
        plain(book, sheet, top=2)
        percent = book.add_format({"num_format": "0.0%"})
        sheet.write(4, 0, 0.12, percent)
        sheet.write(5, 0, 14, book.add_format({"num_format": '0.0"%"'}))
        sheet.write_row(0, 0, ["Oversize", 0.18], percent)

    [curve] = read_curves(xlsx(tmp_path / "a.xlsx", ("S", fill)))
    assert [p.water_content_pct for p in curve.points] == [10, 12, 14, 16, 18]
    assert curve.test.soil.oversize.retained_pct == 18


def test_formula_error_is_named_by_sheet_and_cell(tmp_path):
    def fill(book, sheet):
        plain(book, sheet, top=3)
        sheet.write_formula(6, 1, "=1/0", None, "#DIV/0!")

    with pytest.raises(InputError, match=r'sheet "Clay", row 7, column B.*#DIV/0!'):
        read_curves(xlsx(tmp_path / "a.xlsx", ("Clay", fill)))


def test_sheets_cover_and_hidden(tmp_path):
    def hidden(book, sheet):
        plain(book, sheet)
        sheet.hide()

    def cover(book, sheet):
        sheet.write_row(0, 0, ["Project", "Dam"])

    curves = read_curves(
        xlsx(tmp_path / "a.xlsx", ("Info", cover), ("A", plain), ("B", plain), ("Old", hidden))
    )
    assert [(c.id, c.test.detail("project")) for c in curves] == [("A", "Dam"), ("B", "Dam")]
    assert 'Hidden sheets were not read: "Old"' in said(curves[0])


def test_xls_whatever_its_name(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(tmp_path / "a.csv")
    assert read_curves(tmp_path / "a.csv")[0].max_dry_density_Mg_m3 == pytest.approx(1.85)


def test_ods_with_a_percent_cell(tmp_path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="S")
    for values in ROWS:
        sheet.addElement(row := table.TableRow())
        for value in values:
            if isinstance(value, str):
                row.addElement(table.TableCell(valuetype="string", stringvalue=value))
            elif value == 12:
                row.addElement(table.TableCell(valuetype="percentage", value=0.12))
            else:
                row.addElement(table.TableCell(valuetype="float", value=value))
    book.spreadsheet.addElement(sheet)
    book.save(str(tmp_path / "a.ods"))
    assert [p.water_content_pct for p in read_curves(tmp_path / "a.ods")[0].points] == [
        10,
        12,
        14,
        16,
        18,
    ]


def test_a_stray_far_cell_is_refused_before_memory_is_taken(tmp_path):
    path = xlsx(
        tmp_path / "a.xlsx",
        ("S", lambda book, sheet: [sheet.write(at, at // 60, 1) for at in (0, 900_000)]),
    )
    with pytest.raises(InputError, match="stray cells"):
        read_curves(path)


def test_limits_of_size(tmp_path, monkeypatch, saved):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 3_000_000)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2_000_000)
    monkeypatch.setattr(limits, "MOST_FILE_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        read_curves(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_curves(saved("1" * 1_000_001))


@pytest.mark.parametrize(
    ("units", "mould", "volume", "scale"),
    [("Mg/m3", 4000, 1000, 1), ("pcf", 9, 1 / 28.31685, 453.59237)],
)
def test_the_template_reads_back(tmp_path, units, mould, volume, scale):
    path = tmp_path / "blank.xlsx"
    assert run("template", "curve", path, "--units", units).exit_code == 0
    assert "no readings" in run("curve", path).stderr
    book = openpyxl.load_workbook(path)
    rows = {str(row[0].value).split(" (")[0]: row for row in book.active.iter_rows()}
    for label, value in {
        "Sample": "T1",
        "Method": "bs-light-1l",
        "Mould mass": mould,
        "Mould volume": volume,
    }.items():
        rows[label][1].value = value
    for column, (water, soil) in enumerate(
        [(10, 1870), (12, 2016), (14, 2109), (16, 2088), (18, 2006)], start=1
    ):
        masses = {
            "Mould + wet soil": mould + soil / scale,
            "Tin, empty": 20,
            "Tin + wet soil": 120 + water,
            "Tin + dry soil": 120,
        }
        for label, mass in masses.items():
            rows[label][column].value = mass
    book.save(path)
    [curve] = read_curves(path)
    assert (curve.id, curve.status, curve.test.method.key) == ("T1", "ok", "bs-light-1l")
    assert curve.max_dry_density_Mg_m3 == pytest.approx(1.85)
    assert run("template", "curve", path).exit_code == 2
