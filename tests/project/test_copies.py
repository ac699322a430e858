"""A log that is sent again, overlaps another, or only looks like one that the job has."""

import itertools

import pytest
from support import run, run_json

HEAD = "Test,Date,Location,Dry density (pcf),Moisture (%),Required (%)"
DAY = "2026-03-16"


@pytest.fixture
def job(tmp_path):
    run("project", "create", tmp_path / "job.proctorlab")
    return tmp_path / "job.proctorlab"


@pytest.fixture
def after(job, saved):
    """Each test's verdict, and whether it is open, once these files have come one by one.

    With `again`, they are copies of one file.
    """

    def after(*texts, again=False):
        for number, text in enumerate(texts):
            path = saved(text, f"{number * (not again)}.csv")
            assert run("project", "import", job, path).exit_code == 0
        tests = run_json("project", "list", job)["tests"]
        return ", ".join(test["verdict"] + " open" * test["open"] for test in tests)

    return after


def curve(name, top):
    points = ((8, top - 6), (10, top - 2), (12, top), (14, top - 2), (16, top - 6))
    lines = (f"{name},{water},{density}" for water, density in points)
    return "\n".join(["Sample,Water content (%),Dry density (pcf)", *lines])


@pytest.mark.parametrize("now", ["P2,", "P1,N/A"])
def test_a_peak_that_is_taken_back_judges_no_longer(after, now):
    log = f"{HEAD},Curve,MDD (pcf)\n1,{DAY},A,116,12,95,P1,120\n2,{DAY},B,116,12,95,"
    assert after(log + "P1,120", log + now, again=True) == "pass, undecided open"


@pytest.mark.parametrize(
    ("now", "retest"), [("116,12,95,120,,", "pass"), (",,,,,VOID", "undecided open")]
)
@pytest.mark.parametrize("again", [True, False])
def test_a_retest_that_is_taken_back_closes_no_longer(after, now, retest, again):
    log = f"{HEAD},MDD (pcf),Retest of,Remarks\n1,{DAY},A,108,12,95,120,,\n2,{DAY},A,"
    assert after(log + "116,12,95,120,1,", log + now, again=again) == f"fail open, {retest}"


def test_two_technicians_logs_are_not_copies_of_one(after):
    def log(who, *densities):
        lines = (f"{n},{DAY},,{d},12,95,120,{who}" for n, d in enumerate(densities, 1))
        return "\n".join([f"{HEAD},MDD (pcf),Technician", *lines])

    verdicts = after(log("AB", 116, 106, 115), log("CD", 116, 117, 118))
    assert sorted(verdicts.split(", ")) == ["fail open", *["pass"] * 5]


def test_a_running_log_repeats_the_daily_one(after, saved):
    monday = f"{HEAD},MDD (pcf),Remarks\n1,{DAY},A,108,12,95,120,"
    week = f"{monday}\n2,2026-03-17,A,116,12,95,120,Retest of 1"
    together = run_json("field", saved(monday, "a.csv"), saved(week, "b.csv"))
    assert (len(together["tests"]), together["open_failures"]) == (2, [])
    assert after(monday, week) == "fail, pass"


def test_its_own_export_adds_no_test(after, job, tmp_path):
    head = HEAD.replace("Dry", "Wet")
    assert after(f"{head},MDD (pcf)\n1,{DAY},A,120,12,95,120") == "fail open"
    run("project", "export", job, tmp_path / "out.xlsx")
    assert run("project", "import", job, tmp_path / "out.xlsx").exit_code == 0
    assert after() == "fail open"


def test_a_second_curve_puts_in_question_the_tests_that_name_none(after, job):
    assert after(f"{HEAD}\n1,{DAY},A,110,12,95", curve("P1", 114), curve("P2", 120)) == "pass"
    run("project", "rejudge", job, "--apply")
    assert after() == "undecided open"


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_a_name_that_two_curves_came_under_means_neither(after, job, saved, order):
    files = curve("P1", 114), curve("P1", 120), f"{HEAD},Curve\n1,{DAY},A,110,12,95,P1"
    after(*(files[at] for at in order))
    run("project", "rejudge", job, "--apply")
    assert after() == "undecided open"
    run("project", "import", job, saved(files[1], "lab.csv"), "--replace")
    assert after() == "fail open"  # 110 / 120 = 91.7 %
    assert [own["id"] for own in run_json("project", "list", job, "curves")["curves"]] == ["P1"]


def test_a_curve_that_is_replaced_changes_no_verdict_by_itself(after, job, saved):
    assert after(curve("P1", 114), f"{HEAD},Curve\n1,{DAY},A,110,12,95,P1") == "pass"
    for top, before, now in ((120, "pass", "fail open"), (114, "fail open", "pass")):
        run("project", "import", job, saved(curve("P1", top), "lab.csv"), "--replace")
        assert after() == before
        run("project", "rejudge", job, "--apply")
        assert after() == now


@pytest.mark.parametrize("asked_first", [True, False])
def test_a_renumbered_log_asks_before_anything_is_deleted(after, job, saved, asked_first):
    def log(*tests):
        lines = (f"{n},{DAY},{place},{d},12,95,120" for n, (place, d) in enumerate(tests, 1))
        return saved("\n".join([f"{HEAD},MDD (pcf)", *lines]), "log.csv")

    tests = [("Lot 1", 116), ("Lot 2", 108), ("Lot 3", 117), ("Lot 4", 118)]
    run("project", "import", job, log(*tests))
    renumbered = log(("Lot 9", 115), *tests)
    if asked_first:
        assert "--replace" in run("project", "import", job, renumbered).stdout
        assert after().count("fail open") == 2
    run("project", "import", job, renumbered, "--replace")
    assert after() == "pass, pass, fail open, pass, pass"


def test_replacing_leaves_other_days_and_other_logs_alone(after, job, saved):
    def bring(name, line, *flags):
        return run("project", "import", job, saved(f"{HEAD},MDD (pcf)\n{line}", name), *flags)

    bring("log.csv", "1,2026-03-13,A,108,12,95,120")
    bring("other.csv", f"7,{DAY},B,108,12,95,120")
    assert "Deleted" not in bring("log.csv", f"1,{DAY},C,116,12,95,120", "--replace").stdout
    assert after() == "fail open, fail open, pass"


def test_a_retest_that_another_file_fails_closes_nothing(after):
    head, retest = f"{HEAD},MDD (pcf),Retest of", "2,2026-03-17,A,{},12,95,120,1"
    log = f"{head}\n1,{DAY},A,108,12,95,120,\n{retest.format(116)}"
    assert after(log, f"{head}\n{retest.format(110)}") == "fail open, fail open"


def test_a_retest_under_its_originals_number_is_no_correction(after):
    head = f"{HEAD},MDD (pcf),Remarks"
    logs = f"{head}\n2,{DAY},A,108,12,95,120,", f"{head}\n2,{DAY},A,116,12,95,120,Retest"
    assert after(*logs) == "fail, pass"


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [("Lot", "7", "8"), ("Time", "08:10", "14:10"), ("Soil", "Clay", "Sand")],
)
def test_namesakes_at_one_place_that_differ_in_anything_else_are_two(after, heading, one, other):
    log = f"{HEAD},MDD (pcf),{heading}\n1,{DAY},Pad,"
    assert after(f"{log}108,12,95,120,{one}", f"{log}116,12,95,120,{other}") == "fail open, pass"


@pytest.mark.parametrize("applied", [True, False])
def test_a_correction_may_be_taken_back(after, job, applied):
    log = f"{HEAD},MDD (pcf)\n1,{DAY},A,108,12,95,120\n2,{DAY},B,117,12,95,120"
    after(log, log.replace("108", "116"), again=True)
    run("project", "rejudge", job, *["--apply"] * applied)
    after(f"{log}\n3,{DAY},C,116,12,95,120")
    run("project", "rejudge", job, "--apply")
    assert after() == "fail open, pass, pass"


def test_a_retest_with_no_terms_follows_an_original_that_comes_later(after):
    retest = f"{HEAD},Retest of\n2,2026-03-17,A,116,12,,1"
    assert after(retest, f"{HEAD},MDD (pcf)\n1,{DAY},A,108,12,95,120") == "pass, fail"


def test_a_corrected_curve_that_comes_with_its_log_judges_all_of_it(after, job, saved):
    log = saved(f"{HEAD},Curve\n1,{DAY},A,110,12,95,P1", "log.csv")
    for top, verdict in ((114, "pass"), (120, "fail open")):
        run("project", "import", job, saved(curve("P1", top), "lab.csv"), log)
        assert after() == verdict


def test_the_afternoons_log_does_not_replace_the_mornings(after):
    def log(water, *densities):
        lines = (f"{n},{DAY},Pad,{d},{water},95,120" for n, d in enumerate(densities, 1))
        return "\n".join([f"{HEAD},MDD (pcf)", *lines])

    verdicts = after(log(12, 104, 115), log(11, 116, 117, 118))
    assert sorted(verdicts.split(", ")) == ["fail open", *["pass"] * 4]


def test_a_line_that_has_only_its_number_left_is_asked_about(after, job, saved):
    log = f"{HEAD},MDD (pcf),Retest of\n1,{DAY},A,108,12,95,120,\n2,"
    copies = f"{log}2026-03-17,A,116,12,95,120,1", f"{log}2026-03-18,D,117,12,95,120,1"
    after(copies[0])
    newer = saved(copies[1], "newer.csv")
    assert 'still has test "2"' in run("project", "import", job, newer).stdout.replace("\n", " ")
    run("project", "import", job, newer, "--replace")
    assert after() == "fail open, pass"


@pytest.mark.parametrize(("density", "verdict"), [(108, "fail open"), (118, "pass")])
def test_a_number_used_again_on_a_later_day_replaces_nothing(after, density, verdict):
    head, same = f"{HEAD},MDD (pcf)", f"2,{DAY},B,116,12,95,120\n3,{DAY},C,117,12,95,120"
    first = f"{head}\n1,{DAY},A,{density},12,95,120\n{same}"
    verdicts = after(first, f"{head}\n{same}\n1,2026-03-17,Z,110,12,95,120")
    assert sorted(verdicts.split(", ")) == sorted([verdict, "fail open", "pass", "pass"])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Remarks", "VOID"),
        ("Remarks", "98% required"),
        ("Result", "Fail"),
        ("Corrected MDD (pcf)", 125),
        ("Void?", "Y"),
    ],
)
def test_a_summary_that_lacks_a_column_takes_nothing_away(after, job, heading, cell):
    head, line = f"{HEAD},MDD (pcf)", f"1,{DAY},A,116,12,95,120"
    first = after(f"{head},{heading}\n{line},{cell}")
    after(f"{head}\n{line}\n2,2026-03-17,B,116,12,95,120")
    run("project", "rejudge", job, "--apply")
    assert first.endswith("open") and after() == f"{first}, pass"


def test_a_second_sheet_with_other_readings_replaces_nothing(after):
    log = f"{HEAD},MDD (pcf)\n1,{DAY},Pad,"
    assert after(f"{log}116,12,95,120", f"{log}117,11,95,120") == "pass, pass"


def test_the_first_file_again_withdraws_a_typo(after, job):
    log = f"{HEAD},MDD (pcf)\n1,{DAY},A,110,12,95,120\n2,{DAY},B,117,12,95,120"
    after(log, log.replace("110", "118"), log, again=True)
    run("project", "rejudge", job, "--apply")
    assert after() == "fail open, pass"


def test_a_test_that_was_replaced_can_come_back(after, job, saved):
    head, first = f"{HEAD},MDD (pcf)", f"1,{DAY},A,117,12,95,120"
    whole = f"{head}\n{first}\n2,{DAY},B,110,12,95,120"
    for text, wanted in (
        (whole, "pass, fail open"),
        (f"{head}\n{first}", "pass"),
        (whole, "pass, fail open"),
    ):
        run("project", "import", job, saved(text, "log.csv"), "--replace")
        assert after() == wanted


def test_a_retest_does_not_follow_its_originals_number_to_another_test(after, job, saved):
    def log(*densities):
        lines = (f"{n},{DAY},Pad,{d},12,95,120" for n, d in enumerate(densities, 1))
        return "\n".join([f"{HEAD},MDD (pcf)", *lines])

    after(log(116, 110, 117), f"{HEAD},MDD (pcf),Retest of\n9,2026-03-17,Pad,116,12,95,120,2")
    run("project", "import", job, saved(log(116, 105, 110, 117), "0.csv"), "--replace")
    assert after().count("fail open") == 2


def test_a_curve_that_differs_only_in_its_oversize_is_another(after):
    stony = "Oversize (%):,20\nOversize Gs:,2.65\n\n" + curve("P1", 114)
    assert (
        after(curve("P1", 114), stony, f"{HEAD},Curve\n1,{DAY},A,110,12,95,P1") == "undecided open"
    )


@pytest.mark.parametrize("again", [True, False])
def test_a_stricter_reading_that_comes_back_is_heeded(after, job, saved, again):
    log = f"{HEAD},MDD (pcf)\n1,{DAY},A,106,12,95,120\n2,{DAY},B,117,12,95,120"
    after(log, log.replace("106", "116"), again=True)
    run("project", "rejudge", job, "--apply")
    run("project", "import", job, saved(log, "0.csv" if again else "other.csv"))
    assert "fail open" in after()


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [("Remarks", "Frozen", "Checked"), ("Oversize (%)", 18, ""), ("Oven moisture (%)", 15, "")],
)
def test_another_files_cell_takes_nothing_away(after, job, heading, first, second):
    log = f"{HEAD.replace('Dry', 'Wet')},MDD (pcf),{heading}\n1,{DAY},A,129,12,95,120,"
    before = after(f"{log}{first}")
    after(f"{log}{first}", f"{log}{second}")
    run("project", "rejudge", job, "--apply")
    assert before.endswith("open") and after() == before
