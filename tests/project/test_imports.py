"""Files that arrive one after another must be judged as if they had come together."""

import pytest
from jobs import Job
from support import run, run_json

from proctorlab.project import queries
from proctorlab.project.database import Database

HEAD = "Test,Dry density (Mg/m3),Water content (%),MDD,OMC"


@pytest.fixture
def path(tmp_path):
    run("project", "create", tmp_path / "job.proctorlab")
    return tmp_path / "job.proctorlab"


@pytest.fixture
def bring(path, saved):
    def bring(*texts):
        files = [
            saved(text, f"{n}.{'toml' if '=' in text else 'csv'}") for n, text in enumerate(texts)
        ]
        return run("project", "import", path, *files)

    assert bring("min_compaction = 95").exit_code == 0
    return bring


def log_of(path):
    with Database.open(path).reading() as db:
        return queries.issued_log(db)


def verdicts(path):
    return {result.test.id: result.verdict for result in log_of(path).results}


def curve(top):
    return f"Sample,w (%),Dry density\nB1,10,1.6\nB1,12,{top}\nB1,14,1.6"


def test_a_log_is_tied_to_the_curves_that_come_with_it(path, bring):
    log = "Test,Curve,Dry density (Mg/m3),Water content (%)\n1,B1,1.65,12"
    assert "Several curves" in bring(curve(1.7), curve(1.8), log).stderr
    bring(curve(1.7))
    bring(curve(1.8), log)
    [result] = log_of(path).results
    assert (result.reference.id, result.verdict) == ("B1 (2)", "fail")


@pytest.mark.parametrize(("first", "left_open"), [(1.75, []), (1.6, ["1", "1 (2026-01-02)"])])
def test_a_retest_finds_its_original_among_renamed_namesakes(path, bring, first, left_open):
    for line in (f"1,{first},15,1.8,15,2026-01-01,", "1,1.6,15,1.8,15,2026-01-02,"):
        bring(f"{HEAD},Date,Retest of\n{line}")
    bring(f"{HEAD},Date,Retest of\n7,1.75,15,1.8,15,2026-01-03,1")
    assert [result.test.id for result in log_of(path).open_results] == left_open


def test_a_failed_count_holds_for_tests_that_come_later(path, bring):
    bring(
        f"{HEAD},Date,Density standard count,Moisture standard count\n"
        "1,1.75,15,1.8,15,2026-01-01,2800,700\n2,1.75,15,1.8,15,2026-01-02,2500,\n"
        "3,1.75,15,1.8,15,2026-01-02,,700"
    )
    bring(f"{HEAD},Date\n4,1.75,15,1.8,15,2026-01-02")
    assert list(verdicts(path).values()) == ["pass", "undecided", "undecided", "undecided"]


def test_a_test_since_voided_is_not_passed_over_as_imported_before(path, bring):
    bring(f"{HEAD},Remarks\n1,1.75,15,1.8,15,")
    assert "test 1 from pass to undecided" in " ".join(
        bring(f"{HEAD},Remarks\n1,1.75,15,1.8,15,void").stdout.split()
    )
    assert verdicts(path) == {"1": "undecided"}


def test_the_logs_gs_is_kept(path, bring):
    bring("max_air_voids = 8", "Gs:,2.85\n\nTest,Lot,Dry density (Mg/m3),Water (%)\n1,A,1.80,15")
    assert verdicts(path) == {"1": "fail"}  # 100 (1 - 1.8 / 2.85 - 0.27) = 9.8 %


def test_a_zone_made_after_its_tests_still_lists_them_when_tightened(path, bring):
    bring(f"{HEAD},Zone\n1,1.73,15,1.8,15,subgrade")
    for least, pending in ((95, 0), (98, 1)):
        bring(f"[zones.fill]\nmin_compaction = 90\n[zones.subgrade]\nmin_compaction = {least}")
        with Database.open(path).reading() as db:
            assert queries.count(db, "pending", "flips") == pending


def test_reports_and_pages_agree_on_a_lot(path, bring):
    lines = [f"{n},{density},15,1.8,15,A" for n, density in enumerate((1.72, 1.75, 1.78))]
    bring("min_compaction = 95\nlot_k = 0.5", "\n".join([f"{HEAD},Lot", *lines]))
    bring("min_compaction = 95\nlot_k = 2")
    with Database.open(path).reading() as db:
        # The mean is 97.2 and the deviation 1.67, so 97.2 - 2 × 1.67 is short.
        assert queries.lots(db, 9)[0][0].verdict == log_of(path).lots[0].verdict == "fail"


def test_no_file_is_made_beside_anothers_journal(path, tmp_path):
    (tmp_path / "copy.proctorlab-journal").write_bytes(b"left by a crash")
    assert "-journal" in run("project", "backup", path, tmp_path / "copy.proctorlab").stderr
    assert not (tmp_path / "copy.proctorlab").exists()


def test_wildcards_are_expanded_but_brackets_are_part_of_a_name(saved, tmp_path):
    saved(curve(1.7), "a1.csv")
    saved(curve(1.8), "a[1].csv")
    found = [
        [c["max_dry_density_Mg_m3"] for c in run_json("curve", tmp_path / name)["curves"]]
        for name in ("a[1].csv", "a*.csv")
    ]
    assert found == [[1.8], [1.7, 1.8]]


def test_a_retest_in_a_later_file_is_held_to_its_originals_limits(path, bring):
    bring(f"{HEAD},Water limits\n1,1.72,19,1.8,15,±2")
    bring(f"{HEAD},Retest of\n2,1.72,19,1.8,15,1\n3,1.72,18,1.8,15,2")
    assert list(verdicts(path).values()) == ["fail"] * 3


def test_a_worksheet_with_its_peak_in_columns_is_still_a_curve(bring):
    assert "1 curve" in bring(f"{HEAD}\n1,1.7,10,1.8,12\n2,1.8,12,,\n3,1.7,14,,").stdout


def test_a_retest_imported_before_its_original_is_judged_again(path, bring):
    bring(f"{HEAD},Retest of\n2,1.75,19,1.8,15,1")
    assert "2 from pass to fail" in " ".join(
        bring(f"{HEAD},Water limits\n1,1.75,19,1.8,15,±2").stdout.split()
    )
    assert [result.test.id for result in log_of(path).open_results] == ["2", "1"]


def test_a_log_may_come_before_its_curve(path, bring):
    bring("Test,Curve,Dry density (Mg/m3),Water content (%)\n1,B1,1.65,12")
    assert verdicts(path) == {"1": "undecided"}
    bring(curve(1.7))
    assert verdicts(path) == {"1": "pass"}


def test_counts_that_come_late_tell_on_their_days(path, bring):
    head = f"{HEAD},Date,Density standard count"
    bring(f"{head}\n2,1.75,15,1.8,15,2026-01-02,2500")
    bring(f"{head}\n1,1.75,15,1.8,15,2026-01-01,2800")
    assert verdicts(path) == {"2": "undecided", "1": "pass"}


# In order of water content these lie on a curve, as five field tests can by chance.
ON_A_CURVE = "1,1.70,11\n2,1.62,9\n3,1.72,13\n4,1.63,17\n5,1.69,15"


@pytest.mark.parametrize(
    ("top", "first", "said"),
    [
        ("Daily field density report", "Test", "5 field tests"),
        ("Required compaction: 95%", "Test", "5 field tests"),
        ("Proctor test, 4 in mould", "Test", "1 curve"),
        ("", "Point", "1 curve"),
        ("", "Test", "--as curves or --as field"),
    ],
)
def test_curves_are_told_from_field_tests_by_all_of_the_file(bring, top, first, said):
    result = bring(f"{top}\n{first},Dry density (Mg/m3),Water content (%)\n{ON_A_CURVE}")
    assert said in " ".join(result.output.split())


def test_a_shorter_or_older_copy_erases_nothing_and_eases_nothing(path, bring):
    head, line = f"{HEAD},Date", "1,1.75,19,1.8,15,2026-01-01"
    bring(f"{head},Water limits,Remarks\n{line},±2,North end")
    bring(f"{head}\n{line}")
    [result] = log_of(path).results
    assert (result.verdict, result.test.remarks) == ("fail", "North end")
    assert "judged again" in " ".join(bring(f"{head},Water limits\n{line},±5").stdout.split())
    assert verdicts(path) == {"1": "fail"}
    run("project", "rejudge", path, "--apply")
    assert verdicts(path) == {"1": "pass"}


def test_a_reading_corrected_in_a_growing_log_replaces_the_old(path, bring):
    for density in (1.75, 1.6):
        bring(f"{HEAD},Date\n1,1.6,15,1.8,15,2026-01-01\n1R,{density},15,1.8,15,2026-01-02")
    assert [result.test.id for result in log_of(path).open_results] == ["1", "1R"]


def test_a_log_with_no_numbers_may_grow_at_the_top(path, bring):
    head, lines = "Date,Dry density (Mg/m3),Water content (%),MDD", ["2026-01-01,1.6,15,1.8"] * 2
    bring("\n".join([head, *lines]))
    bring("\n".join([head, "2026-01-02,1.75,15,1.8", *lines]))
    assert sorted(verdicts(path).values()) == ["fail", "fail", "pass"]


@pytest.mark.parametrize("kind", ["xlsx", "ags"])
def test_an_export_says_when_its_verdicts_are_out_of_date(tmp_path, kind):
    job = Job(tmp_path)
    job.send("spec.toml", "min_compaction = 98")
    assert "Judge them again" in job.run("export", tmp_path / f"out.{kind}").stderr
