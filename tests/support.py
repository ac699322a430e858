"""Helpers for the tests. Factors are written out, so that they do not come from the product."""

import json
from pathlib import Path

from click.testing import CliRunner
from pytest import approx

from proctorlab.cli.main import main
from proctorlab.lab import CompactionTest, Soil, Specimen, analyse, method_named

EXAMPLES = Path(__file__).parent.parent / "examples"
PCF = 0.01601846
KN = 1 / 9.80665
_FACTORS = {"Mg/m³": 1, "pcf": PCF, "kN/m³": KN}


def published(value):
    """Sources round water to 62.4 pcf or 9.8 kN/m³, which moves a value by up to 0.3 %."""
    return approx(value, rel=0.003)


def points(value):
    return approx(value, abs=0.2)


def curve_of(waters, densities, unit="Mg/m³", *, bulk=False, method=None, rules="general", **more):
    soil = {key: more.pop(key) for key in list(more) if key in Soil.__dataclass_fields__}
    stage = "bulk_density_Mg_m3" if bulk else "dry_density_Mg_m3"
    specimens = tuple(
        Specimen(water_content_pct=water, **{stage: density * _FACTORS[unit]})
        for water, density in zip(waters, densities, strict=True)
    )
    test = CompactionTest(
        specimens=specimens,
        soil=Soil(**soil),
        density_unit=unit,
        method=method and method_named(method),
        **more,
    )
    return analyse(test, rules=rules)


def finding(result, code):
    """The first finding with this code, or None."""
    return next((found for found in result.findings if found.code == code), None)


def said(result):
    return " ".join(found.message for found in result.findings)


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, [str(a) for a in arguments], stdin, catch_exceptions=False)


def run_json(*arguments, stdin=None):
    result = run(*arguments, "--json", stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def pdf_pages(path):
    from pypdf import PdfReader

    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def ags_errors(path):
    from python_ags4 import AGS4

    return {
        rule: found
        for rule, found in AGS4.check_file(str(path)).items()
        if "Rule" in rule and "FYI" not in rule
    }
