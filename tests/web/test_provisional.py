"""The phone's own script beside the library, on made-up curves, zones and shots."""

import random
from collections import Counter
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from proctorlab import web
from proctorlab.field.log import judge
from proctorlab.field.provisional import limits_for
from proctorlab.field.records import FieldTest, Reference
from proctorlab.field.specification import Zone
from proctorlab.lab.oversize import Oversize
from proctorlab.lab.records import Soil

pytestmark = pytest.mark.browser
SCRIPT = (Path(web.__file__).parent / "static" / "field" / "provisional.js").read_text("utf-8")


def made_up_basis(chance):
    def maybe(share, *values):
        return chance.choice(values) if chance.random() < share else None

    omc = chance.randrange(70, 240) / 10
    mdd = round(1 / (1 / 2.7 + omc / chance.uniform(78, 90)), chance.choice((2, 3)))
    stones = maybe(0.3, 4, 12, 25, 45)
    oversize = stones and Oversize(retained_pct=stones, water_content_pct=maybe(0.5, 1, 4))
    reference = Reference(
        id="C",
        max_dry_density_Mg_m3=mdd,
        optimum_water_content_pct=maybe(0.95, omc),
        corrected_max_dry_density_Mg_m3=maybe(0.15, round(mdd * 1.03, 3)),
        soil=Soil(gs=maybe(0.6, 2.6, 2.65, 2.75), oversize=oversize),
    )
    water = chance.choice(
        (
            {},
            {"water_from_pct": -2, "water_to_pct": 2},
            {"water_from_pct": 0, "water_to_pct": maybe(0.7, 2.5, 3)},
            {"min_water_pct": round(omc - 2), "max_water_pct": round(omc + 2)},
            {"min_water_share_pct": 85, "max_water_share_pct": 115},
            {"water_from_pct": -1.5, "max_water_pct": round(omc + 2)},
        )
    )
    zone = Zone(
        min_compaction_pct=maybe(0.9, 90, 92.5, 95, 98, 100),
        max_compaction_pct=maybe(0.1, 101),
        min_dry_density_Mg_m3=maybe(0.15, round(0.96 * mdd, 2)),
        max_air_voids_pct=maybe(0.2, 5, 10),
        min_passes=maybe(0.04, 6),
        rounding=chance.choice((0.1, 0.1, 0.5, 1)),
        water_rounding=chance.choice((0.1, 0.5, 1)),
        oversize_basis=chance.choice(("whole", "whole", "fine")),
        **water,
    )
    return reference, zone if zone.requires_anything else replace(zone, min_compaction_pct=95)


def made_up_shot(chance, limits):
    """Many land just on a half, where rounding decides."""
    share = chance.choice((chance.gauss(97, 3), chance.gauss(97, 20), 94.5, 94.95, 94.75, 97.5))
    offset = chance.choice((chance.gauss(0, 1.5), chance.gauss(0, 6), -2.05, 2.05, 2.5, -0.5, 0))
    dry = min(max((limits.mdd or 1.8) * share / 100, 0.5), 2.6)
    return dry, round(max((limits.omc or 12) + offset, 0), 2)


def test_it_never_looks_better_than_the_real_verdict(browser):
    chance, cases, verdicts = random.Random(13), [], []
    for _ in range(400):
        reference, zone = made_up_basis(chance)

        def real(*tests, reference=reference, zone=zone):
            return judge(tests, references=[reference], specification=zone).results

        blank = FieldTest(id="1", readings={}, curve="C", method="nuclear")
        limits = limits_for(blank, reference, lambda test: real(test)[0])
        shots = [made_up_shot(chance, limits) for _ in range(40)]
        cases.append((asdict(limits), shots))
        readings = ({"dry_density_Mg_m3": dry, "water_pct": water} for dry, water in shots)
        tests = (replace(blank, id=str(n), readings=own) for n, own in enumerate(readings))
        verdicts += [result.verdict for result in real(*tests)]
    run = "cases.flatMap(([limits, shots]) => shots.map((shot) => judge(limits, ...shot).verdict))"
    with browser.new_context() as context:
        script = f"(cases) => {{ {SCRIPT.replace('export ', '')}\nreturn {run} }}"
        found = Counter(zip(context.new_page().evaluate(script, cases), verdicts, strict=True))
    assert found["pass", "fail"] == found["pass", "undecided"] == 0
    passes = sum(count for (_, verdict), count in found.items() if verdict == "pass")
    assert found["pass", "pass"] > 0.6 * passes > 1500 and found["fail", "fail"] > 3000
