"""Units follow the job, saving never changes them, and a US job reads as American."""

import random
import re
from datetime import date

import pytest
from jinja2 import Environment
from on_screen import Job, read
from pytest import approx
from support import run, run_json

from proctorlab.design.calculator import CALCULATORS
from proctorlab.reports.dialect import Dialect
from proctorlab.units import BY_SYMBOL
from proctorlab.web.american import American

PER_MG_M3 = {"pcf": 62.42796, "kN/m³": 9.80665, "kg/m³": 1000, "Mg/m³": 1}
PLACES = {"pcf": 1, "kN/m³": 2, "kg/m³": 0, "Mg/m³": 3}
HUMP = ((10, 1.70), (12, 1.80), (14, 1.85), (16, 1.80), (18, 1.72))
BRITISH = re.compile(r"(?i)\b(?:moulds?|tins?|plant|water contents?|litres?|water %|water limits)")


def short(value, places):
    return f"{round(value, places):.10g}"


def unchanged(job, page, to):
    before, boxes = job.revisions, job.boxes(page)
    job.save(page, to)
    assert (job.revisions, job.boxes(page)) == (before, boxes)
    return boxes


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("units", ["pcf", "kN/m³", "kg/m³"])
def test_a_worksheet_comes_back_as_it_was_typed(tmp_path, units, seed):
    chance, job = random.Random(seed), Job(tmp_path, units)
    mass, grams, places = (("g", 1, 1), ("lb", 453.59237, 3))[seed % 2]
    volume, cm3 = chance.choice((("943.7 cm³", 943.7), ("0.0333 ft³", 942.95)))
    mould = chance.uniform(1800, 4400)
    typed = {"mould_mass": f"{short(mould / grams, places)} {mass}", "mould_volume": volume}
    for at, (water, dry) in enumerate(HUMP, start=1):
        full = mould + cm3 * dry * (1 + water / 100)
        tare, solids = chance.uniform(20, 40), chance.uniform(100, 200)
        typed[f"mass-{at}"] = f"{short(full / grams, places)} {mass}"
        typed[f"tare_g1-{at}"] = short(tare, 2)
        typed[f"dry_g1-{at}"] = short(tare + solids, 2)
        typed[f"wet_g1-{at}"] = short(tare + solids * (1 + water / 100), 2)
    typed |= {"oversize": "12", "oversize_sieve": "4.75 mm", "drop": "12.05 in"}
    if seed > 3:
        typed["mass-6"] = typed["mass-5"]  # Its can is still in the oven.
    page = job.save("/curves/new", "/curves/save", name="S1", method="d698-a", **typed)
    unchanged(job, page, "/curves/save")
    job.save(page, "/curves/save", technician="B. Cho", **{"label-1": "A"})
    boxes, words = unchanged(job, page, "/curves/save"), job.read(page)
    for name, text in typed.items():
        assert boxes[name] in (text, text.split()[0]), name
    if seed <= 3:
        assert f"d + wet soil {mass} " in words and f"d volume {volume.split()[1]} " in words


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("units", ["pcf", "kN/m³", "kg/m³"])
def test_imported_tests_and_zones_come_back_as_they_were(tmp_path, units, seed):
    chance, job = random.Random(seed), Job(tmp_path, units)
    theirs = ("pcf", "kN/m³", "Mg/m³", units)[seed]

    def density(value):
        return short(value * PER_MG_M3[theirs], PLACES[theirs])

    wet = [density(chance.uniform(1.95, 2.1)) for _ in range(4)]
    lines = [f'{n},{w},13.7,512345.678912345,4100.25,"Pad  {n}"' for n, w in enumerate(wet, 1)]
    heading = f"Test,Wet density ({theirs}),Water content (%),Easting,Northing,Location"
    job.take("worksheet.csv")
    job.take("log.csv", "\n".join([heading, *lines]))
    assert unchanged(job, f"/curves/{job.records('curves')[0]}", "/curves/save")["mass-1"] == "5963"
    for record, typed in zip(job.records("tests"), wet, strict=True):
        shown = unchanged(job, f"/tests/{record}/edit", "/tests/save")["bulk_density"]
        # Between Mg/m³ and kg/m³ only the point moves, so the job's unit is used.
        expected = float(typed) * (1000 if (theirs, units) == ("Mg/m³", "kg/m³") else 1)
        assert float(shown) == approx(expected, rel=1e-12)
    zone = {"min_dry_density": f"{density(1.713)} {theirs}", "max_lift": "8 in"}
    zone |= {"test_every": chance.choice(("500 m³", "750 yd³", "2500 ft²"))}
    job.save("/specification/zone", "/specification/zone", name="Fill", **zone)
    page = "/specification/zone?number=1"
    job.save(page, "/specification/zone", min_compaction="95")
    boxes = unchanged(job, page, "/specification/zone")
    assert boxes["test_every"].split()[0] == zone["test_every"].split()[0]
    assert not [text for text in boxes.values() if re.search(r"\.\d{4}", text)]
    assert "1 changed" in job.read("/history?record=2")
    unchanged(job, "/settings", "/settings")


def test_a_form_keeps_its_units_when_the_jobs_change_under_it(tmp_path):
    job = Job(tmp_path, "pcf")
    boxes = job.boxes("/specification/zone") | {"min_compaction": "95", "max_lift": "8"}
    job.save("/settings", "/settings", units="kN/m³")
    job.client.post("/specification/zone", data=boxes)
    assert "lifts at most 203.2 mm" in job.read("/specification")


def worked_job(folder, units):
    """Entered in Mg/m³ and edited, and only then put into `units`."""
    job = Job(folder, "Mg/m³")
    for name in ("worksheet.csv", "specification.toml"):
        job.take(name)
    curve = f"/curves/{job.records('curves')[0]}"
    job.save(curve, "/curves/save", name="Tin Cup plant", **{"tare_g1-1": "31.52"})
    test = {"zone": "embankment", "curve": "Tin Cup plant", "date": "2026-03-04"}
    page = job.save("/tests/new", "/tests/save", bulk_density="1.8", water="11", **test)
    job.save(f"{page}/edit", "/tests/save", bulk_density="1.85", plant="Tin roller")
    job.save("/specification/zone?number=1", "/specification/zone", min_dry_density="1.6")
    job.save("/settings", "/settings", units=units)
    return job, curve, page


@pytest.mark.parametrize(
    ("units", "before", "after"),
    # 1.80 and 1.85 Mg/m³, by 62.428, 9.80665 and 1000.
    [("pcf", "112.37", "115.49"), ("kN/m³", "17.652", "18.142"), ("kg/m³", "1800", "1850")],
)
def test_history_and_results_are_in_the_jobs_units(tmp_path, units, before, after):
    job, curve, _ = worked_job(tmp_path, units)
    history, listed = job.read("/history"), run("project", "list", job.path, "history").stdout
    assert f"Wet density {before} {units} {after} {units}" in history
    assert f"Wet density: {before} {units} to {after} {units}" in listed
    assert "1: empty 31.42 g 31.52 g" in history
    texts = [history, listed, *map(job.read, ("/", "/tests", "/curves", curve, "/specification"))]
    texts += [run("project", "list", job.path, what).stdout for what in ("tests", "curves")]
    for text in texts:
        assert not re.search(
            r"\d Mg/m³|\(Mg/m³\)|_pct|\d litres" if units == "pcf" else r"\d Mg", text
        )
    stored = run_json("project", "list", job.path, "history")["changes"]
    assert ["bulk density (Mg/m³)", "1.8", "1.85"] in [d for c in stored for d in c["differences"]]


def test_a_us_job_reads_as_american_but_for_the_users_words(tmp_path):
    job, curve, test = worked_job(tmp_path, "pcf")
    pages = ["/", "/curves", curve, "/curves/new", "/curves/outside", "/tests", test, "/import"]
    pages += [f"{test}/edit", "/history", "/specification", "/specification/zone?number=1"]
    pages += ["/specification/check?zone=1", "/calculators"]
    pages += [f"/calculators/{name}?example=yes" for name in CALCULATORS]
    texts = {page: job.read(page) for page in pages}
    for what in ("tests", "curves", "history"):
        texts[what] = " ".join(run("project", "list", job.path, what).stdout.split())
    for page, text in texts.items():
        ours = re.sub(r'Tin Cup plant|Tin roller|row \d+ "[^"]*"', "", text)
        assert not re.findall(f".{{0,30}}{BRITISH.pattern[4:]}.{{0,30}}", ours, re.I), page
        assert "Can Cup" not in text and "Cup equipment" not in text and "Can roller" not in text
    assert "Mold + wet soil" in texts[curve] and "Add a can" in texts[curve]
    assert all("03/04/2026" in texts[page] for page in ("/tests", test, "tests"))
    assert "US gal per yd³" in texts[test] and "Moisture %" in texts["/tests"]
    boxes = job.boxes(f"{test}/edit")
    assert (boxes["date"], boxes["plant"]) == ("2026-03-04", "Tin roller")
    assert {"tins", "mould_mass"} <= job.boxes(curve).keys()


@pytest.mark.parametrize("units", ["pcf", "kN/m³"])
def test_a_slashed_date_is_month_first_only_in_a_us_job(tmp_path, units):
    job = Job(tmp_path, units)
    page = job.submit("/tests/new", "/tests/save", dry_density="1.8 Mg/m3", date="3/4/2026")
    if units == "pcf":
        assert job.boxes(f"{page.url.path}/edit")["date"] == "2026-03-04"
    else:
        assert "day or the month first. Write it as" in read(page) and 'value="3/4' in page.text


def test_any_template_becomes_american():
    source = (
        '<input name="tin" class="plant" value="{{ day }}" aria-label="Tin {{ n }} of the mould">'
        '<b title="Mould">Add water to the mould on {{ day }}</b>{{ own }};'
        '{% for key, label in (("plant", "Plant"), ("w", "Water " "%")) %}'
        "{{ key }}={{ label }}={{ cells[label] }}={{ label ~ own }};{% endfor %}"
    )
    template = Environment(autoescape=True, extensions=[American]).from_string(source)
    cells = {"Plant": 1, "Water %": 2}
    assert template.render(day=date(2026, 3, 4), n=1, own="<tin>", cells=cells) == (
        '<input name="tin" class="plant" value="2026-03-04" aria-label="Can 1 of the mold">'
        '<b title="Mold">Add water to the mold on 03/04/2026</b>&lt;tin&gt;;'
        "plant=Equipment=1=Equipment&lt;tin&gt;;w=Moisture %=2=Moisture %&lt;tin&gt;;"
    )


@pytest.mark.parametrize(
    ("ours", "american"),
    [
        ("Add water, or add 2 % water.", None),
        ("Use --mould-mass, or --column A=tin or tin_wet.", None),
        ('The test fits curve Tin Cup plant better than "old tin".', None),
        ("tin shed.csv, row 4: see point tin 3 (w 12.0 %).", None),
        ("No soil has a density of 125 Mg/m³.", None),
        ("The water limits of Tin Cup plant", "The moisture limits of Tin Cup plant"),
        # 600/28,317; 1.6 and 1.8 × 62.43; 700/6.895; 38/25.4.
        ("The hole, 600 cm³, is small", "The hole, 0.0212 ft³, is small"),
        ("between 1.6 and 1.8 Mg/m³.", "between 99.9 and 112.4 pcf."),
        ("700 kPa; over 38 mm", "102 psi; over 1.496 in"),
        ("the 4.75 mm sieve", "the No. 4 (4.75 mm) sieve"),
    ],
)
def test_messages_in_a_us_job(ours, american):
    dialect = Dialect.of(BY_SYMBOL["pcf"], lambda: ["Tin Cup plant"])
    assert dialect.message(ours) == (american or ours) == dialect.message(american or ours)
