"""A form that is taught once. It shows no working, and none of its words is known."""

import random
import shlex

import pytest
from logs import check, shortfalls
from made_up_worksheets import as_csv, in_nonsense, made_up_worksheet
from support import run, run_json
from workbooks import write_workbook

from proctorlab import read_curves

WATERS, DRYS = (9.0, 11.1, 13.0, 15.1, 17.0), (1.74, 1.82, 1.86, 1.82, 1.75)
LOG_FLAGS = ("--min-compaction", 95)


def form(across, more=0.0, gs=2.66, added=()):
    lines = [["Nro", *range(1, 6)], ["Kosteus", *WATERS], ["Tiheys", *(dry + more for dry in DRYS)]]
    table = lines if across else list(zip(*lines, strict=True))
    return [
        ["Tiivistyskoe", "Lomake", "Sivu"],
        *added,
        ["Näyte:", "K4"],
        ["Kiinto:", gs],
        [],
        *table,
    ]


def teach(across):
    water, dry = ("6", "7") if across else ("B", "C")
    return [
        f"--column={key}" for key in (f"{water}=water", f"{dry}=dry_density", "B2=sample", "A3=gs")
    ]


@pytest.fixture
def layout(saved, tmp_path):
    def layout(command, text, *flags):
        result = run(
            command, saved(text, "first.csv"), *flags, "--save-layout", tmp_path / "own.toml"
        )
        assert result.exit_code == 0, result.stderr
        return tmp_path / "own.toml"

    return layout


@pytest.mark.parametrize("across", [True, False])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_next_file_is_read_though_it_has_moved(layout, saved, tmp_path, across, suffix):
    own = layout("curve", as_csv(form(across)), *teach(across))
    rows = [["", *row] for row in form(across, 0.1, 2.75, added=[["Tilaaja:", "X"], []])]
    path = (
        saved(as_csv(rows)) if suffix == "csv" else write_workbook(tmp_path / "a.xlsx", {"S": rows})
    )
    [curve] = read_curves(path, layout=own)
    assert (curve.id, curve.gs) == ("K4", 2.75)
    assert curve.max_dry_density_Mg_m3 == pytest.approx(1.96, abs=0.002)


@pytest.mark.parametrize(
    "headings", [("Nro", "Tiheys", "Muu"), ("Water content (%)", "Dry density", "Tiheys")]
)
def test_it_is_never_applied_to_another_form(layout, saved, headings):
    own = layout("curve", as_csv(form(False)), *teach(False))
    other = as_csv([headings, *zip(WATERS, DRYS, [2.5] * 5, strict=True)])
    result = run("curve", saved(other), "--layout", own)
    assert "not the form" in " ".join((result.stdout + result.stderr).split())


def test_a_form_that_has_gained_the_very_column_is_another(layout, saved):
    text = as_csv([["Water (%)", "Tiheys"], *zip(WATERS, DRYS, strict=True)])
    own = layout("curve", text, "--column", "B=dry_density")
    rows = [
        [water, round(dry * (1 + water / 100), 1), dry]
        for water, dry in zip(WATERS, DRYS, strict=True)
    ]
    [curve] = read_curves(
        saved(as_csv([["Water (%)", "Tiheys", "Dry density"], *rows])), layout=own
    )
    assert curve.max_dry_density_Mg_m3 == pytest.approx(1.86, abs=0.002)


def test_a_layout_that_the_working_contradicts_is_warned_of(layout, saved):
    def sheet(swapped):
        rows = [
            [w, *[d, round(d * (1 + w / 100), 3)][:: -1 if swapped else 1]]
            for w, d in zip(WATERS, DRYS, strict=True)
        ]
        return as_csv([["Qa", "Qb", "Qc"], *rows])

    own = layout("curve", sheet(False), "--column", "A=water", "--column", "B=dry_density")
    assert [
        read_curves(saved(sheet(way)), layout=own)[0].status == "ok" for way in (False, True)
    ] == [True, False]


@pytest.mark.parametrize("seed", range(12))
def test_any_form_that_reads_by_its_working_can_be_saved(layout, saved, seed):
    chance = random.Random(seed)
    rows, wanted = made_up_worksheet(chance)
    rows = in_nonsense(rows, chance)
    [curve] = read_curves(saved(as_csv([[], *rows])), layout=layout("curve", as_csv(rows)))
    assert [p.dry_density_Mg_m3 for p in curve.points] == pytest.approx([dry for _, dry in wanted])


def test_a_dismissed_note_is_asked_about_again_when_it_changes(layout, saved):
    def log(peak, note):
        table = "Test,Dry density,Moisture,Arvo\n1,1.9,9,96\n2,1.8,9,91"
        return f"Maks:,{peak}\nQuota:,97\n\n{table}\n\n{note}"

    flags = [f"--column={said}" for said in ("B1=mdd", "A2:B2=ignore", "D=ignore", "A8=ignore")]
    own = layout("field", log(1.95, "Pad pumped on Monday"), *flags, *LOG_FLAGS)
    for note, wanted in (
        ("Pad pumped on Monday", "pass 96.0 calm, fail"),
        ("Pad frozen", "undecided, fail"),
    ):
        tests = run_json("field", saved(log(1.98, note)), "--layout", own, *LOG_FLAGS)["tests"]
        assert not shortfalls(tests, wanted)


def test_a_job_remembers_a_layout(layout, saved, tmp_path):
    own, job = layout("curve", as_csv(form(True)), *teach(True)), tmp_path / "job.proctorlab"
    run("project", "create", job)
    run("project", "import", job, own)
    run("project", "export", job, tmp_path / "all.json")
    run("project", "import", again := tmp_path / "again.proctorlab", tmp_path / "all.json")
    run("project", "import", again, saved(as_csv(form(True, 0.1))))
    assert [c["id"] for c in run_json("project", "list", again, "curves")["curves"]] == ["K4"]


@pytest.mark.parametrize(
    "text",
    ["", "proctorlab_layout = 9", 'proctorlab_layout = 1\nholds = "curves"\nlabels = 3', "= ="],
)
def test_a_file_that_is_no_layout(saved, text):
    result = run("curve", saved(as_csv(form(True))), "--layout", saved(text, "bad.toml"))
    assert "bad.toml is not a layout" in result.stderr


def test_saving_overwrites_no_other_file(saved):
    specification = saved("min_compaction = 95", "spec.toml")
    run("curve", saved(as_csv(form(True))), *teach(True), "--save-layout", specification)
    assert specification.read_text() == "min_compaction = 95"


@pytest.mark.parametrize(
    "rows",
    [
        form(True),
        form(False),
        list(zip(DRYS, WATERS, strict=True)),
        [WATERS, DRYS],
        [("w (%)", "Tiheys"), *zip(WATERS, DRYS, strict=True)],
    ],
)
def test_a_refusals_example_is_right_for_the_file(rows):
    refusal = " ".join(run("curve", "-", stdin=as_csv(rows)).stderr.split())
    flags = shlex.split(refusal.partition("If so, give ")[2].partition(";")[0])
    [curve] = run_json("curve", "-", *flags, stdin=as_csv(rows))["curves"]
    assert curve["max_dry_density_Mg_m3"] == pytest.approx(1.86, abs=0.002)


SITE_FLAGS = [f"--column={key}" for key in ("B=water", "C=dry_density", "B1=mdd", "B2=required")]


def site_form(mdd=1.92, required=95, over="", under="", said="x"):
    lines = [f"Qm,{mdd}", f"Qr,{required}", over, "Test,Qw,Qd,Qx", under]
    return "\n".join([*filter(None, lines), f"1,12,1.85,{said}", "2,11.5,1.78,x", ""])


def verdicts(text, *layouts):
    flags = [word for own in layouts for word in ("--layout", own)]
    return run_json("field", "-", *flags, stdin=text)["tests"]


def test_each_copy_of_a_log_has_its_own_taught_terms(layout):
    own = layout("field", site_form(), *SITE_FLAGS, "--column=D=ignore")
    tests = verdicts(site_form() + site_form(2.0, 92), own)
    assert not shortfalls(tests, "pass 96.4, fail 92.7, pass 92.5, fail 89")
    assert not shortfalls(verdicts(site_form() + site_form("", ""), own)[2:3], "warned")


@pytest.mark.parametrize("change", [{"over": ",,Wet density"}, {"under": ",%,wet"}])
def test_a_new_word_beside_a_taught_label_makes_another_form(layout, change):
    own = layout("field", site_form(), *SITE_FLAGS)
    result = run("field", "-", "--layout", own, stdin=site_form(**change))
    assert "not the form of layout" in " ".join((result.stdout + result.stderr).split())


@pytest.mark.parametrize(("said", "wanted"), [("y", "pass calm"), ("void", "undecided")])
def test_a_dismissed_column_comes_back_when_it_matters(layout, said, wanted):
    own = layout("field", site_form(), *SITE_FLAGS, "--column=D=ignore")
    assert not shortfalls(verdicts(site_form(said=said), own)[:1], wanted)


def test_layouts_that_fit_one_sheet_must_agree(layout, tmp_path):
    dry = layout("field", site_form(), *SITE_FLAGS).rename(tmp_path / "dry.toml")
    wet = layout("field", site_form(), *(flag.replace("dry", "bulk") for flag in SITE_FLAGS))
    result = run("field", "-", "--layout", dry, "--layout", wet, stdin=site_form())
    assert result.exit_code == 2 and "both fit" in " ".join(result.stderr.split())


def bench_form(name, mould):
    drys = (1.80, 1.88, 1.92, 1.87, 1.79)
    points = [
        [8 + 2 * n, round(4200 + 1000 * dry * (1.08 + 0.02 * n))] for n, dry in enumerate(drys)
    ]
    points = [[water, mass - 4200 + (mould or 4260)] for water, mass in points]
    return [["Ref", name], ["Qm", mould], ["Qv", 1000], ["", ""], ["Qw", "Qg"], *points]


def test_each_copy_of_a_worksheet_has_its_own_mould(layout, saved):
    flags = ("A=water", "B=mould_and_soil:g", "B1=sample", "B2=mould_mass:g", "B3=mould_volume:cm3")
    first = bench_form("S1", 4200)
    own = layout("curve", as_csv(first), *(f"--column={key}" for key in flags))
    beside = [[*a, "", "", *b] for a, b in zip(first, bench_form("S2", 4230), strict=True)]
    curves = read_curves(saved(as_csv(beside), "two.csv"), layout=own)
    assert [(c.id, round(c.max_dry_density_Mg_m3, 2)) for c in curves] == [
        ("S1", 1.92),
        ("S2", 1.92),
    ]
    under = read_curves(saved(as_csv([*first, [], *bench_form("S2", "")]), "two.csv"), layout=own)
    assert [curve.peak is None for curve in under] == [False, True]
    assert "Mould mass (g)" in under[1].findings[0].message


def test_a_mass_in_kilograms_is_not_offered_as_a_density():
    result = run("curve", "-", stdin="Qw,Qs (kg)\n8,1.86\n10,1.97\n12,2.04\n14,2.03\n16,1.99\n")
    assert result.exit_code == 2 and "B=dry_density" not in result.stderr


def test_a_mould_for_each_point_is_not_the_one_mould_that_was_taught(layout, saved):
    flags = ("A=water", "B=mould_and_soil:g", "B1=sample", "B2=mould_mass:g", "B3=mould_volume:cm3")
    form = bench_form("S1", 4200)
    own = layout("curve", as_csv(form), *(f"--column={key}" for key in flags))
    form[1] += [4200, 4240, 4240, 4240]
    assert "a second figure" in run("curve", saved(as_csv(form), "b.csv"), "--layout", own).stderr


def test_initials_over_a_heading_are_no_part_of_it(layout, saved):
    top, points = (
        [["Laborant", "JdV"], []],
        [(11, 1.7), (13, 1.8), (15, 1.85), (17, 1.8), (19, 1.7)],
    )
    first = [*top, ["Nr", "vg", "dd"], *([n, *own] for n, own in enumerate(points, 1))]
    own = layout("curve", as_csv(first), "--column=B=water", "--column=C=dry_density")
    later = [
        *top,
        ["Nr", "bak", "vg", "dd"],
        *([n, 9 + 3 * n, *p] for n, p in enumerate(points, 1)),
    ]
    [curve] = read_curves(saved(as_csv(later), "b.csv"), layout=own)
    assert curve.optimum_water_content_pct == pytest.approx(15)


def test_the_labels_of_taught_cells_state_nothing_more():
    log = "Lab Max,120,,Lab Opt,13,,Job Min,95\n\nTest,Dry density (pcf),Moisture (%)\n1,115.2,12"
    check(log, "pass 96.0 calm", "--column B1=mdd:pcf --column E1=omc --column H1=required")


def test_a_single_test_across_keeps_its_taught_cells():
    rows = "Qs,1.5\nQc,1500\nQm,1.8\n\nQn,1\nQa,7500\nQb,4500\nQw,1900\nQh,10"
    keys = "B1=sand_density:g/cm3 B2=cone_sand:g B3=mdd:g/cm3 5=test 6=sand_before:g 7=sand_after:g"
    flags = " ".join(f"--column {key}" for key in f"{keys} 8=wet_mass:g 9=water".split())
    # The hole is 1000 cm³, and 1.9 / 1.1 / 1.8 = 96.0 %.
    check(rows, "pass 96.0", f"{flags} --min-compaction 95")


def test_a_figure_or_a_fail_mark_that_a_form_has_gained_is_not_passed_over(tmp_path):
    def taught_and_read(command, text, changed, *flags):
        run(command, "-", *flags, "--save-layout", tmp_path / "form.toml", stdin=text)
        return [
            run_json(command, "-", "--layout", tmp_path / "form.toml", stdin=own)
            for own in (text, changed)
        ]

    sheet = "Nro,7\n\nVesi,Kuiva\n8,1.8\n10,1.88\n12,1.92\n14,1.87\n16,1.79"
    flags = ("--column", "A=water", "--column", "B=dry_density")
    found = taught_and_read("curve", sheet, f"Ylisuuret,25\n{sheet}", *flags)
    assert [own["curves"][0]["status"] for own in found] == ["ok", "warning"]
    remarked = sheet.replace("Kuiva", "Kuiva,Huom").replace("1.92", "1.92,viallinen")
    found = taught_and_read("curve", sheet, remarked, *flags)
    assert [own["curves"][0]["status"] for own in found] == ["ok", "warning"]
    log = "Test,Dry density (pcf),Moisture (%),MDD (pcf),Required (%),Res\n1,117,12,120,95,P"
    found = taught_and_read("field", log, f"{log[:-1]}F", "--column", "F=ignore")
    assert [own["tests"][0]["verdict"] for own in found] == ["pass", "undecided"]
    found = taught_and_read("field", log, f"{log[:-1]}use 124.5", "--column", "F=ignore")
    assert [own["tests"][0]["verdict"] for own in found] == ["pass", "undecided"]


def test_a_result_beside_numbered_points_is_no_point():
    sheet = "Pont,1,2,3,4,5,Optimum\nQa,8,10,12,14,16,12.5\nQb,1.8,1.88,1.92,1.87,1.79,1.95"
    flags = ("--column", "2=water", "--column", "3=dry_density")
    assert len(run_json("curve", "-", *flags, stdin=sheet)["curves"][0]["points"]) == 5
