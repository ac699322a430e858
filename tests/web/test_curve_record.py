"""What a curve's report records of the sample and the procedure."""

import io
from dataclasses import replace

import pytest
from on_screen import Job
from support import EXAMPLES, curve_of, pdf_pages

import proctorlab
from proctorlab.findings import Finding
from proctorlab.reports.curve_report import curve_report
from proctorlab.reports.pdf import Letterhead

RECORD = {
    "sampled": "3/4/2026",
    "received": "2026-03-05",
    "contact": "J. Ortiz",
    "tested_at": "Site trailer",
    "preparation": "Moist",
    "received_water": "11.2",
    "rammer_type": "Mechanical",
    "batches": "Separate batches",
    "gs_method": "ASTM D854",
    "retained_37_5mm": "0",
    "retained_20mm": "3",
    "retained_4_75mm": "9",
    "deviations": "Cured in a tin for 8 h",
    "outside_results": "Gs, by Acme",
}


def details_of(tmp_path, lines):
    title, *rest = (EXAMPLES / "worksheet.csv").read_text("utf-8").splitlines()
    (tmp_path / "a.csv").write_text("\n".join([title, *lines, *rest]), "utf-8")
    [curve] = proctorlab.read_curves(tmp_path / "a.csv")
    assert curve.test.method.key == "d698-a" and len(curve.points) == 5
    return dict(curve.test.details)


def test_what_is_entered_is_reported(tmp_path):
    job = Job(tmp_path, "pcf")
    job.take("worksheet.csv")
    page = job.save(f"/curves/{job.records('curves')[0]}", "/curves/save", **RECORD)
    assert job.boxes(page)["received"] == "03/05/2026"
    [text] = pdf_pages(io.BytesIO(job.client.get(f"{page}/report.pdf").content))
    for said in (
        *("Sampled 03/04/2026", "Received 03/05/2026", "Tested 03/12/2026", "Contact J. Ortiz"),
        *("Preparation Moist", "11.2 % moisture", "Rammer Mechanical", "Separate batches"),
        *("0 % on 37.5 mm; 3 % on 20 mm; 9 % on No. 4", "ASTM D854", "Cured in a tin for 8 h"),
        *("By another laboratory Gs, by Acme", "only to the item tested", "Site trailer"),
        *("Optimum moisture content", "Moisture content (%)", "mold"),
    ):
        assert said in text
    assert "Water" not in text and "mould" not in text
    assert job.submit(page, "/curves/save", retained_20mm="130").status_code == 422
    job.save("/settings", "/settings", units="kN/m³")
    assert job.boxes(page)["sampled"] == "2026-03-04"


def test_labels_are_read_from_a_worksheet(tmp_path):
    found = details_of(
        tmp_path,
        [
            "Date sampled:,2026-03-04,,Date received:,2026-03-05",
            "Preparation method:,Dry,,As-received moisture content (%):,11.2",
            "Rammer:,Manual,,Gs method:,ASTM D854",
            "Client contact:,J. Ortiz,,Deviations:,Short cure",
            "Retained on No. 4 (%):,9,,Retained on 3/4 in (%):,2",
        ],
    )
    assert found.items() >= {
        *(("sampled", "2026-03-04"), ("received", "2026-03-05"), ("date", "2026-03-12")),
        *(("preparation", "Dry"), ("received_water", "11.2"), ("rammer_type", "Manual")),
        *(("gs_method", "ASTM D854"), ("contact", "J. Ortiz"), ("deviations", "Short cure")),
        *(("retained_4_75mm", "9"), ("retained_19mm", "2")),
    }


@pytest.mark.parametrize(
    ("lines", "chosen"),
    [
        (["Preparation:,☐ Moist ☒ Dry"], "Dry"),
        (["Preparation:,Moist (X) Dry ( )"], "Moist"),
        (["Preparation,Moist"], "Moist"),
        (["Preparation:,Moist / Dry"], None),
        (["Preparation:,Moist,,Dry,X"], None),
        (["Preparation:,X,Moist,,Dry"], None),
        (["Preparation:,Moist", ",Dry,X"], None),
    ],
)
def test_an_option_is_read_only_if_it_was_plainly_chosen(tmp_path, lines, chosen):
    assert details_of(tmp_path, lines).get("preparation") == chosen


def test_a_full_report_keeps_to_one_page_and_speaks_of_no_flags():
    waters = [4 + 2.6 * i for i in range(12)]
    densities = [1.6, 1.7, 1.65, 1.8, 1.9, 1.95, 1.9, 1.8, 1.75, 1.6, 1.5, 1.4]
    long = "A long account of what was done, and why. " * 5
    details = RECORD | {"deviations": long * 2, "description": long, "client": long[:70]}
    findings = (
        Finding("reading", "warning", "Two columns differ. Check them, or choose with --column."),
        Finding("reading", "note", "Point 2 was used. Leave it out with --exclude if so."),
        Finding("reading", "note", '--gs 2.7 was used in place of the file\'s "2.6".'),
    )
    curve = curve_of(waters, densities, method="d698-a", details=tuple(details.items()))
    curve = curve.with_findings(*findings)
    other = replace(curve, test=replace(curve.test, id="Other"))
    said = "Warnings acknowledged by A. Lee on 2026-03-17: #repeat of a known soil"
    pdf = curve_report([curve, other], Letterhead(paper="letter"), acknowledged={"Test": said})
    first, second = pdf_pages(io.BytesIO(pdf))
    assert said in first and "acknowledged" not in second
    assert "Check them." in first and "Point 2 was used." in first and "2.7, as entered," in first
    assert "--" not in first and not [
        f for f in curve.findings if "-" in f.code and f.code in first
    ]
