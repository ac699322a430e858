from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader
from support import EXAMPLES, curve_of, pdf_pages, run

import proctorlab
from proctorlab.reports.pdf import MissingLettersWarning

HOSTILE = '=1+1 $x_{1$ #panic("a") <b>&'
HUMP = ([10, 12, 14, 16, 18], [1.70, 1.80, 1.85, 1.80, 1.70])


def test_report_has_what_a_signer_needs(tmp_path):
    Image.new("RGB", (300, 80), "navy").save(tmp_path / "logo.png")
    curves = proctorlab.read_curves(EXAMPLES / "worksheet.csv")
    proctorlab.write_report(
        curves, tmp_path / "a.pdf", laboratory="Soils Ltd", logo=tmp_path / "logo.png"
    )
    [page] = pdf_pages(tmp_path / "a.pdf")
    # Point 3: (6140 − 4212)/944 = 2.042.
    for text in (
        "Soils Ltd",
        "Ring road",
        "ASTM D698, Method A",
        "2.042",
        "Zero air voids",
        "Approved by",
        "Akima",
    ):
        assert text in page
    first = PdfReader(tmp_path / "a.pdf").pages[0]
    assert round(first.mediabox.width) == 595 and len(first.images) == 1


def test_us_report_is_on_letter_paper_and_shows_the_users_choices(tmp_path):
    arguments = ["--exclude", "1", "--peak", "127 pcf", "9.5", "--reason", "agency rule"]
    assert (
        run(
            "curve", EXAMPLES / "us-points.csv", *arguments, "--report", tmp_path / "a.pdf"
        ).exit_code
        == 0
    )
    [page] = pdf_pages(tmp_path / "a.pdf")
    for text in ("127.0 pcf", "set by hand", "agency rule", "(left out)", "With 18 % oversize"):
        assert text in page
    assert PdfReader(tmp_path / "a.pdf").pages[0].mediabox.width == 612


def test_a_crowded_test_keeps_to_one_page(tmp_path):
    waters = [4 + 2.6 * i for i in range(12)]
    curve = curve_of(
        waters,
        [1.6, 1.7, 1.65, 1.8, 1.9, 1.95, 1.9, 1.8, 1.75, 1.6, 1.5, 1.4],
        uscs="CH",
        liquid_limit=60,
        plasticity_index=30,
    )
    proctorlab.write_report([curve, curve_of([], [])], tmp_path / "a.pdf", paper="letter")
    pages = pdf_pages(tmp_path / "a.pdf")
    assert len(pages) == 2 and "Do not use this result" in pages[0] and "No maximum" in pages[1]


def test_user_text_stays_text(tmp_path):
    curve = curve_of(*HUMP, id=HOSTILE)
    assert HOSTILE in "".join(
        ElementTree.fromstring(proctorlab.chart(curve)._repr_svg_()).itertext()
    )
    proctorlab.write_report(curve, tmp_path / "a.pdf")
    assert HOSTILE in pdf_pages(tmp_path / "a.pdf")[0]
    proctorlab.export_curves(curve, tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["A2"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")
    proctorlab.export_curves(curve, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()[1].startswith("\"'=1+1")


def test_a_letter_in_no_font_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr("proctorlab.reports.fonts._not_in", lambda path, letters: letters & {"土"})
    with pytest.warns(MissingLettersWarning, match="土"):
        proctorlab.write_report(curve_of(*HUMP, id="土"), tmp_path / "a.pdf")


def test_a_flat_curve_is_not_stretched_to_look_sharp():
    svg = proctorlab.chart(curve_of(HUMP[0], [1.79, 1.80, 1.805, 1.80, 1.79])).svg()
    ticks = [float(t) for t in ElementTree.fromstring(svg).itertext() if t.startswith("1.")]
    assert max(ticks) - min(ticks) >= 0.2 - 1e-9


def test_several_efforts_share_a_chart(tmp_path):
    chart = proctorlab.chart(
        proctorlab.read_curves(EXAMPLES / "two-efforts.csv"),
        saturation_lines=[80],
        air_void_lines=[5],
    )
    for text in ("Line of optimums", "IS heavy", "S = 80 %", "5 % air", "kN/m³"):
        assert text in chart.svg()
    chart.save(tmp_path / "a.png")
    assert Image.open(tmp_path / "a.png").width > 1000
