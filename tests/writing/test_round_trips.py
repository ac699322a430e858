"""An export read back gives the same figures and verdicts, whatever went into them."""

import shlex

import pytest
from pytest import approx
from support import EXAMPLES, ags_errors, run_json

PEAK = "--mdd 118pcf --omc 12 --min-compaction 95"
WET = "Test,Date,Wet density (pcf),Moisture (%)"
LOGS = {
    # 125.5 / 1.12 is 94.96 % and passes; 125.7 / 1.122 is 94.94 % and fails.
    "borderline": (f"{WET}\n1,2026-03-16,125.5,12\n2,2026-03-16,125.7,12.2", PEAK),
    "rounded": (f"{WET}\n1,2026-03-16,125,12", f"{PEAK} --rounding 1"),
    "offset": (f"{WET},Method\n1,2026-03-16,126,12,gauge", f"{PEAK} --water-offset 1.5"),
    "counts": (f"{WET},Density std\n1,2026-03-16,128,12,2800\n2,2026-03-17,128,12,2700", PEAK),
    "own Gs": (
        f"{WET},Gs\n1,2026-03-16,128,12,2.85\n2,2026-03-16,133,15,2.5",
        f"{PEAK} --max-air-voids 9",
    ),
    "whole soil": (f"{WET},Rock\n1,2026-03-16,130,10,20", PEAK),
    "fine fraction": (f"{WET},Rock\n1,2026-03-16,133,10,20", f"{PEAK} --oversize-basis fine"),
    "held back": (
        f"{WET},Quota,Remarks\n1,2026-03-16,128,12,98,\n2,2026-03-16,128,12,,=void",
        PEAK,
    ),
    "unreadable": (f"{WET}\n1,2026-03-16,128,12\n2,2026-03-16,l28,12", PEAK),
    "elsewhere": (f"{WET},Lift\n1,2026-03-16,120,12,1\n1R,2026-03-17,128,12,3", PEAK),
    "water alone": (f"{WET}\n1,2026-03-16,128,12", "--mdd 118pcf --omc 12 --water-to 2"),
    "method": (
        f"{WET},Passes,Lift thickness (mm)\n1,2026-03-16,128,12,2,150\n2,2026-03-16,128,12,6,150",
        f"{PEAK} --min-passes 4 --max-lift 200mm",
    ),
    "own terms": ((EXAMPLES / "own-terms.csv").read_text("utf-8"), ""),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
@pytest.mark.parametrize("name", LOGS)
def test_round_trip(name, kind, tmp_path):
    (log, flags), out = LOGS[name], tmp_path / f"out.{kind}"
    there = run_json("field", "-", *shlex.split(flags), "--export", out, stdin=log)["tests"]
    for again in ("", flags):
        back = run_json("field", out, *shlex.split(again))["tests"]
        for before, after in zip(there, back, strict=True):
            for key in ("id", "verdict", "open", "closed_by", "place", "remarks", "fraction"):
                assert after[key] == before[key], key
            assert after["relative_compaction_pct"] == approx(before["relative_compaction_pct"])
            assert before["kept"].items() <= after["kept"].items()
    assert kind != "ags" or not ags_errors(out)
