"""A test's terms in words, each with where it came from."""

from proctorlab.field.statements import Source, Statement, Statements, group_of
from proctorlab.lab.methods import METHODS
from proctorlab.units import BY_SYMBOL, Unit

# A title, and the form of the value. No form means a density.
_TERMS = {
    "curve": ("Curve", "{}"),
    "zone": ("Zone", "{}"),
    "mdd": ("MDD", ""),
    "omc": ("OMC", "{:.1f} %"),
    "corrected_mdd": ("Corrected MDD", ""),
    "corrected_omc": ("Corrected OMC", "{:.1f} %"),
    "min_density": ("Minimum dry density", ""),
    "peak_effort": ("Curve's method", "{}"),
    "oversize": ("Oversize", "{:g} %"),
    "oversize_gs": ("Gs of the oversize", "{:g}"),
    "oversize_water": ("Water in the oversize", "{:g} %"),
    "oversize_sieve": ("Sieve", "{:g} mm"),
    "gs": ("Gs", "{:g}"),
    "assumed_gs": ("Gs", "{:g} (assumed)"),
    "uscs": ("USCS group", "{}"),
    "min_compaction_pct": ("Compaction", "at least {:g} %"),
    "max_compaction_pct": ("Compaction", "at most {:g} %"),
    "min_dry_density_Mg_m3": ("Least dry density", ""),
    "min_relative_density_pct": ("Relative density", "at least {:g} %"),
    "max_air_voids_pct": ("Air voids", "at most {:g} %"),
    "min_saturation_pct": ("Saturation", "at least {:g} %"),
    "water_from_pct": ("Driest water", "{:+g} from optimum"),
    "water_to_pct": ("Wettest water", "{:+g} from optimum"),
    "min_water_pct": ("Driest water", "{:g} %"),
    "max_water_pct": ("Wettest water", "{:g} %"),
    "min_water_share_pct": ("Driest water", "{:g} % of optimum"),
    "max_water_share_pct": ("Wettest water", "{:g} % of optimum"),
    "plant": ("Plant", "{}"),
    "max_lift_m": ("Lift", "{}"),
    "min_passes": ("Passes", "at least {:g}"),
    "effort": ("Reference test", "{}"),
    "rounding": ("Compaction rounded to", "{:g}"),
    "water_rounding": ("Water rounded to", "{:g}"),
    "oversize_basis": ("Oversize basis", "{}"),
}
_SOURCES: dict[Source, str] = {
    "flag": "given for every test",
    "specification": "the specification",
    "curve": "the laboratory's curve",
    "line": "its own line",
    "original": "its original",
    "table": "listed for its curve, soil or place",
    "heading": "the sheet's heading or notes",
    "above": "a line above",
    "possible": "a note that may apply to it",
    "hint": "a note that may be a term",
}


def term_title(statement: Statement) -> str:
    return _TERMS[statement.term][0]


def value_words(statement: Statement, unit: Unit) -> str:
    value, form = statement.value, _TERMS[statement.term][1]
    if statement.term.endswith("effort") and value in METHODS:
        return METHODS[str(value)].name
    if statement.term == "max_lift_m":
        return f"at most {BY_SYMBOL['in' if unit.us else 'mm'].show(float(value))}"
    return form.format(value) if form else unit.show(float(value))


def source_words(statement: Statement) -> str:
    if statement.source == "flag" and statement.where:
        return statement.where
    return ", ".join(filter(None, (_SOURCES[statement.source], statement.where)))


def statement_words(statements: Statements, unit: Unit) -> str:
    """`MDD 118.0 pcf, OMC 12.0 % (its own line, column D)`."""
    said = ", ".join(f"{term_title(s)} {value_words(s, unit)}" for s in statements)
    return f"{said} ({source_words(statements[0])})"


def disagreement_words(terms: Statements, rival: Statements, unit: Unit) -> tuple[str, str]:
    """The two sides, with only what differs between them."""
    groups = {group_of(statement.term) for statement in rival}
    ours = tuple(s for s in terms if group_of(s.term) in groups)

    def differing(one: Statements, other: Statements) -> Statements:
        return tuple(s for s in one if s[:2] not in [o[:2] for o in other]) or one

    return (
        statement_words(differing(ours, rival), unit) if ours else "its stated terms",
        statement_words(differing(rival, ours), unit),
    )
