"""Another laboratory's curve, by its peak alone."""

import io

import openpyxl
import pytest
from on_screen import Boxes, Job, read
from pytest import approx
from support import ags_errors, pdf_pages, run, run_json

from proctorlab.field import Reference
from proctorlab.project import queries

NEW = "/curves/outside"
THEIRS = {
    "name": "Pit 4",
    "laboratory": "Acme <Soils>",
    "report_number": "R-1041",
    "report_date": "3/4/2026",
    "method": "d698-a",
    "mdd": "118.2",
    "omc": "12.4",
    "description": "Clayey sand",
}
# 1/(0.8/118.2 + 0.2/(2.65 × 62.43)) = 125.4, which their report has as 125.0.
STONY = {"oversize": "20", "oversize_gs": "2.65", "corrected_mdd": "125", "corrected_omc": "10.3"}


@pytest.fixture
def job(tmp_path):
    job = Job(tmp_path, "pcf")
    job.save("/specification/zone", "/specification/zone", min_compaction="95")
    return job


def judged(job, **typed):
    page = job.save("/tests/new", "/tests/save", dry_density="119", water="10", **typed)
    return page, run_json("project", "list", job.path, "tests")["tests"][-1]


def test_it_judges_tests_and_can_be_edited(job):
    page = job.save(NEW, NEW, **THEIRS)
    before = job.revisions
    job.save(page, NEW)
    assert job.revisions == before and job.boxes(page)["report_date"] == "2026-03-04"
    assert judged(job)[1]["relative_compaction_pct"] == approx(100 * 119 / 118.2)
    job.save(page, NEW, mdd="126.5", omc="10")
    assert "Maximum dry density 118.2 pcf 126.5 pcf" in job.read("/history")
    assert "fail on density; RC % 94.1" in job.read("/rejudge")
    with job.database.reading() as db:
        assert Reference.of(queries.curves(db)[0]).laboratory == "Acme <Soils>"


@pytest.mark.parametrize(
    ("oversize", "peak"),
    [("", 125), ("20", 125), ("0", 118.2), ("30", 1 / (0.7 / 118.2 + 0.3 / (2.65 * 62.428)))],
)
def test_their_correction_holds_only_for_their_share_of_stones(job, oversize, peak):
    job.save(NEW, NEW, **THEIRS | STONY)
    result = judged(job, oversize=oversize)[1]
    assert result["relative_compaction_pct"] == approx(100 * 119 / peak, abs=0.01)


@pytest.mark.parametrize(
    ("typed", "box", "said"),
    [
        ({"mdd": "1.89"}, "mdd", "It would suit Mg/m³"),
        # Saturated at 2.65 × 62.43/(1 + 0.124 × 2.65) = 124.5 pcf.
        ({"mdd": "126", "gs": "2.65"}, "mdd", "beyond the zero air voids"),
        ({"mdd": "148.2"}, "mdd", "beyond the zero air voids"),
        ({"omc": "0.124"}, "omc", "write 12.4"),
        ({"omc": ""}, "omc", "Enter the optimum"),
        ({"laboratory": " "}, "laboratory", "Name the laboratory"),
        ({"gs": "27"}, "gs", "specific gravity"),
        ({"report_date": "soon"}, "report_date", "not a whole date"),
        (STONY | {"oversize": ""}, "oversize", "share of oversize"),
        (STONY | {"corrected_omc": ""}, "corrected_omc", "needs both"),
        (STONY | {"corrected_mdd": "112"}, "corrected_mdd", "swapped"),
    ],
)
def test_an_impossible_peak_is_refused_and_nothing_is_lost(job, typed, box, said):
    page = job.submit(NEW, NEW, **THEIRS | typed)
    boxes = Boxes(page)
    assert (page.status_code, boxes.marked, job.records("curves")) == (422, [box], [])
    assert said in read(page) and boxes.values["report_number"] == "R-1041"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"mdd": "88.2"}, "% saturated"),
        ({"mdd": "127.5"}, "would explain it"),
        (STONY | {"corrected_mdd": "121"}, "gives 125.4 pcf"),
    ],
)
def test_an_unlikely_peak_is_kept_with_a_warning(job, typed, said):
    words = job.read(job.save(NEW, NEW, **THEIRS | typed))
    assert said in words and "Read the warnings" in words and "not reviewed" in words


def test_it_is_marked_wherever_it_shows(job, tmp_path):
    job.save(NEW, NEW, **THEIRS | STONY)
    test = judged(job)[0]
    assert job.client.get("/export.xlsx").status_code == 200
    job.take("worksheet.csv")
    theirs, ours = job.records("curves")
    compared = f"/curves/compare?id={theirs}&id={ours}"
    texts = [*map(job.read, ("/curves", f"/curves/{theirs}", compared, "/tests", test))]
    texts += [job.read(f"/specification/check?curve={theirs}&min_compaction=95")]
    texts += [run("project", "list", job.path, what).stdout for what in ("curves", "tests")]
    texts += pdf_pages(io.BytesIO(job.client.get("/curves/report.pdf").content))[:1]
    assert "R-1041" in texts[-1] and "03/04/2026" in texts[-1] and "125.0 pcf" in texts[-1]
    book = openpyxl.load_workbook(io.BytesIO(job.client.get("/export.xlsx").content))
    texts += [str([row for sheet in book for row in sheet.values])]
    (tmp_path / "job.ags").write_bytes(job.client.get("/export.ags").content)
    assert ags_errors(tmp_path / "job.ags") == {}
    for text in (*texts, (tmp_path / "job.ags").read_text()):
        words = " ".join(text.split())
        assert "Acme <Soils>" in words and "not reviewed" in words.casefold()
    assert job.client.get(f"{compared}&water=10&density=110").status_code < 500
    assert job.client.get(f"{NEW}/{ours}").status_code == 404
    as_worksheet = job.client.post("/curves/save", data={"record": theirs, "revision": 1})
    assert "has no worksheet" in read(as_worksheet)


def test_it_survives_the_archive(job, tmp_path):
    job.save(NEW, NEW, **THEIRS | STONY)
    judged(job)
    archive, copy = tmp_path / "all.json", tmp_path / "copy.proctorlab"
    run("project", "export", job.path, archive)
    run("project", "import", copy, archive)
    for what in ("tests", "curves"):
        listed = run_json("project", "list", copy, what)
        assert listed == run_json("project", "list", job.path, what)
    assert listed["curves"][0]["outside"]["report_date"] == "2026-03-04"
