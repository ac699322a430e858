"""Samples in a job: their worksheet, their curves, their targets and their reports."""

import pytest
from firms import boxes, visitor
from jobs import Job
from pytest import approx
from support import EXAMPLES, ags_errors, run, run_json

from proctorlab.project.database import Database
from proctorlab.web.app import create_app

GRADING = "Sample,C1\nSieve,Percent passing\n3/4 in,100\nNo. 4,{}\nNo. 40,70\nNo. 200,55"
LIMITS = "Sample,C1\nLiquid limit,30\nPlastic limit,15"


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


@pytest.fixture
def client(job):
    return visitor(create_app(Database.open(job.path)))


def sample_of(job):
    [sample] = job.listed("samples")["samples"]
    return sample


def test_tests_add_up_to_a_sample_and_only_a_replacement_overwrites_one(job):
    assert "1 sample" in job.send("sieves.csv", GRADING.format(100))
    job.send("limits.csv", LIMITS)
    assert "1 had been imported before" in job.send("sieves.csv", GRADING.format(100))
    assert "keeps them" in job.send("sieves.csv", GRADING.format(96))
    assert (sample_of(job)["gravel_pct"], sample_of(job)["uscs"]) == (0, "CL")
    job.send("sieves.csv", GRADING.format(96), "--replace")
    assert (sample_of(job)["gravel_pct"], sample_of(job)["liquid_limit"]) == (4, 30)


def test_a_corrected_file_takes_back_its_fault(job):
    job.send("sieves.csv", GRADING.format("9x"))
    assert sample_of(job)["status"] == "invalid"
    job.send("sieves.csv", GRADING.format(96))
    assert sample_of(job)["status"] == "ok"


def test_a_late_sample_changes_its_curve_but_no_verdict_by_itself(job):
    before = [test["verdict"] for test in job.listed()["tests"]]
    stones = "Sample,C1\nOversize sieve,No. 4\nDry mass of oversize (g),2000\n"
    stones += "Dry mass of undersize (g),8000"
    assert "would now differ" in job.send("stones.csv", stones)
    assert [test["verdict"] for test in job.listed()["tests"]] == before
    job.do("rejudge", "--apply")
    # 1 / (0.8 / 120 + 0.2 / 162.3) = 126.6 pcf, with stones of Gs 2.60
    assert job.listed()["tests"][0]["relative_compaction_pct"] == approx(
        100 * 115.2 / 126.6, abs=0.1
    )


def test_a_sample_report_is_issued_outdated_and_revised(job):
    job.send("sieves.csv", GRADING.format(100))
    assert job.issue("--sample", "C1")["number"] == "S-0001"
    assert "Compaction test C1" in job.text("--number", "S-0001")
    job.send("limits.csv", LIMITS)
    assert job.statuses() == ["S-0001/0 outdated"]
    assert job.issue("--sample", "C1", "--reason", "Limits added")["revision"] == 1
    job.send("spec.toml", "min_compaction = 95\nwater_from = -2\nwater_to = 2\nmax_fines = 35")
    assert "S-0001/1 outdated" in job.statuses()
    assert sample_of(job)["suitability"][0]["verdict"] == "unsuitable"


def test_a_strip_judges_tests_in_either_order_of_import(tmp_path):
    names = ["control-strip.csv", "strip-log.csv"]
    for number, order in enumerate((names, names[::-1])):
        (folder := tmp_path / str(number)).mkdir()
        job = Job(folder, (), "min_compaction = 98")
        for name in order:
            job.do("import", EXAMPLES / name)
        # 133.9 is 97.7 % of 137.1.
        assert [t["verdict"] for t in job.listed()["tests"]] == ["pass", "fail", *["pass"] * 3]
        assert "control strip" in job.text("--final")
        client = visitor(create_app(Database.open(job.path)))
        assert (
            "Strip 1" in client.get("/tests/new").text
            and "/samples/" in client.get("/tests/6").text
        )


def test_a_log_that_gives_gradings_is_still_a_log(job):
    head = "Test,Date,Curve,Dry density (pcf),Moisture (%),Passes,LL,PI,Passing No. 200 (%)"
    job.send(
        "more.csv", f"{head}\n7,2026-04-01,C1,117,12,4,30,15,55\n8,2026-04-01,C1,110,12,6,31,15,52"
    )
    assert len(job.listed()["tests"]) == 8 and job.listed("samples")["samples"] == []


def test_the_worksheet_saves_what_was_typed_and_shows_it_again(job, client):
    typed = {"name": "C1", "dry_mass": "1000", "liquid_limit": "40", "plastic_limit": "15"}
    form = boxes(client.get("/samples/new")) | typed
    line = {
        text: name.split("-")[1] for name, text in form.items() if name.startswith("sieves_size-")
    }
    form |= {
        f"sieves_retained-{line[sieve]}": g for sieve, g in (("No. 4", "0"), ("No. 200", "450"))
    }
    assert "sandy lean clay" in client.post("/samples/preview", data=form).text
    page = client.post("/samples/save", data=form)
    assert sample_of(job)["fines_pct"] == approx(55) and len(sample_of(job)["curves"]) == 1
    client.post("/samples/save", data=boxes(page))
    assert [c["kind"] for c in job.listed("history")["changes"]].count("sample") == 1
    assert client.get(f"{page.url.path}/report.pdf").content.startswith(b"%PDF")
    refused = client.post("/samples/save", data=boxes(page) | {"dry_mass": "abc"})
    assert refused.status_code >= 400 and "abc" in refused.text


def test_an_imported_sample_is_unchanged_by_saving_its_worksheet(job, client):
    for name in ("sample.csv", "control-strip.csv"):
        job.do("import", EXAMPLES / name)
    before = job.listed("history")
    for record in (10, 11):
        client.post("/samples/save", data=boxes(page := client.get(f"/samples/{record}")))
        assert page.status_code == 200
    assert job.listed("history") == before


def test_a_deleted_sample_leaves_its_curve_and_comes_back_to_it(job, client):
    job.send("gs.csv", "Sample,C1\nSpecific gravity,2.78\nLiquid limit,30")
    for revision, data, gs in ((1, {"delete": "yes"}, 2.7), (2, {}, 2.78)):
        client.post("/history/10", data={"revision": revision, "why": "Wrong bag"} | data)
        assert job.listed("curves")["curves"][0]["gs"] == approx(gs)


def test_the_specification_form_keeps_the_limits_on_material(job, client):
    limits = {"max_particle": "3 in", "max_fines": "35", "grading": "No. 4: 35-65", "why": "New"}
    address = "/specification/zone?number=1"
    client.post("/specification/zone", data=boxes(client.get(address)) | limits)
    client.post("/specification/zone", data=boxes(client.get(address)) | {"min_compaction": "96"})
    assert "all passing 3 in; fines at most 35 %" in client.get("/specification").text


def test_samples_are_in_every_export(job, tmp_path):
    job.do("import", EXAMPLES / "sample.csv")
    for kind in ("json", "ags", "xlsx"):
        job.do("export", tmp_path / f"out.{kind}")
    run("project", "import", again := tmp_path / "again.proctorlab", tmp_path / "out.json")
    assert run_json("project", "list", again, "samples") == job.listed("samples")
    assert not ags_errors(tmp_path / "out.ags")
    for kind in ("ags", "xlsx"):
        assert "CL" in [
            own["uscs"] for own in run_json("sample", tmp_path / f"out.{kind}")["samples"]
        ]
    assert {own["status"] for own in run_json("sample", tmp_path / "out.xlsx")["samples"]} == {"ok"}
    assert "Added nothing" in job.do("import", tmp_path / "out.xlsx")
    assert len(job.listed()["tests"]) == 6 and sample_of(job)["status"] == "ok"


def test_a_correction_replaces_its_own_test_and_no_other(job):
    stones = "Sample,C1\nOven-dry mass of stones (g),{}\nSurface-dry mass of stones (g),2030\n"
    stones += "Mass of stones in water (g),1280"
    hydrometer = "Sample,C1\nDiameter (mm),Percent finer\n0.02,{}\n0.002,10"
    job.send("a.csv", GRADING.format(80))
    job.send("b.csv", "Sample,C1\nDry mass of oversize (g),2000\nDry mass of undersize (g),8000")
    job.send("c.csv", "Sample,C1\nPlastic limit,NP")
    for gravel, silt, flags in ((1900, 40, ()), (2000, 35, ["--replace"])):
        job.send("d.csv", stones.format(gravel), *flags)
        job.send("e.csv", hydrometer.format(silt), *flags)
    job.send("c.csv", LIMITS, "--replace")
    sample = sample_of(job)
    assert [own["passing_pct"] for own in sample["grading"]] == [100, 80, 70, 55, 35, 10]
    found = [sample[key] for key in ("oversize_pct", "oversize_gs", "plasticity_index")]
    assert found == approx([20, 2000 / 750, 15])


def test_an_old_file_does_not_bring_back_a_sample_that_was_renamed(job, client):
    job.send("sieves.csv", GRADING.format(96))
    client.post("/samples/save", data=boxes(client.get("/samples/10")) | {"name": "Pit 1"})
    job.send("sieves.csv", GRADING.format(96))
    assert sample_of(job)["id"] == "Pit 1" and len(sample_of(job)["curves"]) == 1


def test_a_renamed_sample_comes_back_to_its_curve_too(job, client):
    job.send("gs.csv", "Sample,C1\nSpecific gravity,2.78\nLiquid limit,30")
    client.post("/samples/save", data=boxes(client.get("/samples/10")) | {"name": "BP-1"})
    assert sample_of(job)["id"] == "BP-1"
    client.post("/history/10", data={"revision": 2, "why": "Wrong bag", "delete": "yes"})
    assert job.listed("samples")["samples"] == []
    client.post("/history/10", data={"revision": 3, "why": "Right bag"})
    assert len(sample_of(job)["curves"]) == 1


def test_a_workbook_of_a_job_with_no_field_tests_gives_back_its_samples(tmp_path):
    jobs = []
    for name in "ab":
        (tmp_path / name).mkdir()
        jobs.append(Job(tmp_path / name, (), "min_compaction = 98"))
    jobs[0].send("limits.csv", LIMITS)
    jobs[0].do("export", tmp_path / "job.xlsx")
    assert "1 sample" in jobs[1].do("import", tmp_path / "job.xlsx")
    assert sample_of(jobs[1])["plasticity_index"] == 15
