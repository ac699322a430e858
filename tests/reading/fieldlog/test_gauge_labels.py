"""The labels of Troxler and Humboldt gauges."""

import pytest
from support import run_json


def test_what_gauges_print():
    log = "Test,WD,DD,M,%M,%PR,MAX D,SPG\n1,128.0,114.3,13.7,12.0,96.9,118.0,2.80"
    found = run_json("field", "-", "--min-compaction", "95", stdin=log)
    # 0.12 × 2.8 / (2.8 × 62.43 / 114.3 − 1)
    assert found["tests"][0]["saturation_pct"] == pytest.approx(63.5, abs=0.1)
    assert found["not_understood"] == []
