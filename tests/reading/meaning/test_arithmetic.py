"""Sheets that are read by their working, whatever their words."""

import random

import pytest
from logs import check
from made_up_worksheets import as_csv, in_nonsense, made_up_worksheet
from support import run, run_json, said

from proctorlab import read_curves

WATERS, DRYS = (9.0, 11.1, 13.0, 15.1, 17.0), (1.74, 1.82, 1.86, 1.82, 1.75)
BULKS = [round(dry * (1 + water / 100), 3) for water, dry in zip(WATERS, DRYS, strict=True)]


def table(headings, *columns):
    return as_csv([headings.split(","), *zip(*columns, strict=True)])


def points(curve):
    return [(point.water_content_pct, point.dry_density_Mg_m3) for point in curve.points]


@pytest.mark.parametrize("seed", range(40))
def test_the_points_are_the_same_with_every_word_made_nonsense(saved, seed):
    chance = random.Random(seed)
    rows, wanted = made_up_worksheet(chance)
    for text in (as_csv(rows), as_csv(in_nonsense(rows, chance))):
        [curve] = read_curves(saved(text))
        assert points(curve) == [pytest.approx(point, abs=1e-6) for point in wanted]
    assert "arithmetic" in said(curve) and "differ" not in said(curve)


def _unrelated(chance):
    def column(count):
        size, places = chance.choice([2, 15, 20, 110, 1900, 5000]), chance.randint(0, 3)
        spread = chance.choice([0.05, 0.15, 0.6])
        values = [
            round(size * chance.uniform(1 - spread, 1 + spread), places) for _ in range(count)
        ]
        return sorted(values) if chance.random() < 0.3 else values

    count = chance.randint(3, 12)
    return [column(count) for _ in range(chance.randint(3, 14))]


def _prices(chance):
    count, size = chance.randint(4, 9), chance.choice([2, 20, 110, 1900])
    nets = [round(size * chance.uniform(0.6, 1.4), 2) for _ in range(count)]
    rates = [chance.choice([5, 7, 10, 12, 19, 21]) for _ in nets]
    return [nets, rates, [round(n * (1 + r / 100), 2) for n, r in zip(nets, rates, strict=True)]]


@pytest.mark.parametrize("columns_of", [_unrelated, _prices])
def test_other_numbers_never_give_a_curve_or_a_log(columns_of):
    chance = random.Random(11)
    for _ in range(60):
        columns = columns_of(chance)
        rows = [[f"zq{n}x", *column] for n, column in enumerate(columns)]
        text = as_csv(rows if chance.random() < 0.5 else zip(*rows, strict=True))
        for command in ("curve", "field"):
            assert "No table" in run(command, "-", stdin=text).stderr, text


def test_wet_or_dry_is_settled_by_the_working(saved):
    [curve] = read_curves(saved(table("w (%),Density,Density", WATERS, DRYS, BULKS)))
    assert curve.max_dry_density_Mg_m3 == pytest.approx(1.86, abs=0.002)
    assert 'column B "Density" as the dry density' in said(curve)


def test_water_by_mass_is_told_from_water_by_volume(saved):
    by_volume = [round(water * dry, 1) for water, dry in zip(WATERS, DRYS, strict=True)]
    [curve] = read_curves(saved(table("Theta,Rho,Omg", by_volume, DRYS, WATERS)))
    assert curve.optimum_water_content_pct == pytest.approx(13, abs=0.2)


def test_where_words_and_working_disagree_that_is_a_warning(saved):
    [curve] = read_curves(saved(table("Moisture (%),Dry density,Kering", WATERS, BULKS, DRYS)))
    assert curve.max_dry_density_Mg_m3 == pytest.approx(1.86, abs=0.002)
    assert curve.status == "warning" and "disagree" in said(curve)


@pytest.mark.parametrize("slip", [1.68, 18.6])
@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_slip_in_one_cell_is_a_finding_about_that_cell(saved, at, slip):
    drys = [slip if n == at else dry for n, dry in enumerate(DRYS)]
    [curve] = read_curves(saved(table("Air,Basah,Kering", WATERS, BULKS, drys)))
    assert [dry for _, dry in points(curve)] == pytest.approx(DRYS, abs=0.001)
    assert f"(cell C{at + 2})" in said(curve)


def test_water_worked_out_on_the_wet_mass_is_caught(saved):
    wets = [120 + water for water in WATERS]
    wrong = [round(100 * water / (100 + water), 2) for water in WATERS]
    drys = [round(bulk / (1 + w / 100), 3) for bulk, w in zip(BULKS, wrong, strict=True)]
    [curve] = read_curves(
        saved(table("qa,qb,qc,qd,qe,qf", BULKS, wets, [120] * 5, [20] * 5, wrong, drys))
    )
    assert [water for water, _ in points(curve)] == pytest.approx(WATERS)
    assert "differ" in said(curve)


def test_a_long_table_of_curves_in_unknown_words(saved):
    names = [f"K{n}" for n in range(80) for _ in WATERS]
    curves = read_curves(
        saved(table("Contoh,Air,Basah,Kering", names, WATERS * 80, BULKS * 80, DRYS * 80))
    )
    assert [curve.id for curve in curves] == [f"K{n}" for n in range(80)]


LOG = [
    (2.090, 10.0, 1.900, 1.95, 97.4),
    (1.998, 11.0, 1.800, 1.92, 93.8),
    (2.128, 12.0, 1.900, 1.98, 96.0),
    (2.007, 8.5, 1.850, 1.92, 96.4),
]


@pytest.mark.parametrize(
    "headings", ["Wet density,Moisture,Dry density,Acuan,RC %", "Basah,Air,Kering,Acuan,Derajat"]
)
def test_a_logs_peak_is_what_its_compaction_was_worked_from(headings):
    text = as_csv([headings.split(","), *LOG])
    check(text, "pass 97.4 calm, fail 93.8, pass 96.0 calm, pass", "--min-compaction 95")
    notes = run("field", "-", "--min-compaction", 95, stdin=text).stdout
    assert "known by its arithmetic" in " ".join(notes.split())


def test_in_pcf_a_peak_and_a_compaction_do_not_change_places():
    lines = [
        (round(dry * 1.12, 1), 12, dry, 104.0, round(dry / 1.04, 1)) for dry in (101.2, 97.0, 100.1)
    ]
    text = as_csv([["Wet density", "Moisture", "Dry density", "Qa", "Qb"], *lines])
    check(text, "pass 97.3, fail, pass", "--min-compaction 95")


def test_a_peak_above_the_table_under_an_unknown_label():
    text = "Acuan:,1.95\n\nTest,Dry density,Moisture,Compaction (%)\n1,1.90,10,97.4\n2,1.80,11,92.3"
    check(text, "pass 97.4, fail 92.3", "--min-compaction 95")


@pytest.mark.parametrize(("soil", "wanted"), [(3990, "pass calm"), (3390, "undecided")])
def test_a_logs_working_is_checked_and_draws_no_warning(soil, wanted):
    head = "Test,Qa,Qb,Qc,Qd,Qe,Wet density,Moisture,Dry density"
    lines = []
    for number, (volume, bulk) in enumerate(
        [(1800, 2.09), (2000, 2.08), (1700, 2.11), (1900, 2.10)], 1
    ):
        mass = soil if number == 4 else round(volume * bulk)
        sand = round(volume * 1.4)
        lines.append(
            [
                number,
                7000 + number,
                7000 + number - sand,
                sand,
                volume,
                mass,
                bulk,
                10,
                round(bulk / 1.1, 3),
            ]
        )
    text = "Qz,1.4\n\n" + as_csv([head.split(","), *lines])
    flags = "--mdd 1.95 --min-compaction 95 --column A1:B1=ignore"
    check(text, f"pass calm, pass calm, pass calm, {wanted}", flags)


def test_a_log_in_unknown_words_is_known_for_a_log(saved, tmp_path):
    job = tmp_path / "job.proctorlab"
    run("project", "create", job)
    run(
        "project",
        "import",
        job,
        saved(as_csv([["Basah", "Air", "Kering", "Acuan", "Derajat"], *LOG])),
    )
    assert len(run_json("project", "list", job)["tests"]) == 4
