"""Gradings, limits, particle densities and index densities, from AGS3 and AGS4."""

import re
from collections.abc import Collection, Iterator

from proctorlab.errors import InputError
from proctorlab.reading.ags.groups import Row, findings_of
from proctorlab.reading.ags.keys import SAMPLE_KEYS, Key, by_key, key_of, name_of
from proctorlab.reading.ags.lengths import depth_text
from proctorlab.reading.ags.remarks import remarked_of_sample
from proctorlab.reading.meaning.schema import Match
from proctorlab.reading.sample.drafts import Draft
from proctorlab.reading.sample.fields import ATTRIBUTES, FIELDS
from proctorlab.sample.records import Sample
from proctorlab.units import find_unit

SAMPLE_GROUPS = ("GRAG", "GRAT", "GRAD", "LLPL", "LPDN", "CLSS", "RELD")
_FIELDS = {
    **dict.fromkeys(("LLPL_LL", "CLSS_LL"), "liquid_limit"),
    **dict.fromkeys(("LLPL_PL", "CLSS_PL"), "plastic_limit"),
    **dict.fromkeys(("LLPL_425", "CLSS_425"), "passing_425"),
    **dict.fromkeys(("LPDN_PDEN", "CLSS_PD"), "gs"),
    "LLPL_PI": "plasticity_index",
    "GRAG_GRAV": "gravel",
    "GRAG_SAND": "sand",
    "GRAG_FINE": "fines",
    "RELD_DMAX": "max_density",
    "RELD_DMIN": "min_density",
}
_SPECIMEN = ("SPEC_REF", "SPEC_DPTH")
_NIL = re.compile(r"#?0*\.?0*")
"""Laboratories write 0.00 for a value that they do not have."""
_NO_RESULT = re.compile(r"(?i)\s*(?:n|n/[ar]|[-+*]+)?\s*")


def ags_samples(
    groups: dict[str, list[Row]], source: str, only: Collection[Key] | None = None
) -> dict[Key, list[Sample]]:
    """A sample that was tested twice, with other results, comes twice."""
    rows = by_key([row for name in SAMPLE_GROUPS for row in groups[name]], SAMPLE_KEYS)
    described = {key_of(row, SAMPLE_KEYS): row["SAMP_DESC"] for row in groups["SAMP"]}
    project = next((row["PROJ_NAME"] for row in groups["PROJ"]), "")
    found = {}
    for key in rows if only is None else rows.keys() & only:
        head = rows[key][0]
        texts = {
            "project": project,
            "location": head["LOCA_ID"],
            "depth": depth_text(head, "SAMP_TOP"),
            "description": next(
                (r["SPEC_DESC"] for r in rows[key] if r["SPEC_DESC"]), described.get(key, "")
            ),
            **{heading: head[heading] for heading in SAMPLE_KEYS},
            "SAMP_TOP": depth_text(head, "SAMP_TOP"),
        }
        drafts = [
            draft for draft in _drafts(rows[key]) if draft.lines or draft.values or draft.findings
        ]
        for draft in drafts:
            draft.texts = {name: text for name, text in texts.items() if text}
            draft.values.setdefault("british", True)
        if drafts:
            found[key] = [draft.sample(name_of(head), source) for draft in drafts]
    return found


def _drafts(rows: list[Row]) -> list[Draft]:
    drafts = [Draft(".")]
    for own in by_key(rows, _SPECIMEN).values():
        points = [row for row in own if "GRAT_SIZE" in row.values or "GRAD_SIZE" in row.values]
        lines = {row.line for row in points}
        for part in [points, *([row] for row in own if row.line not in lines)]:
            names = {name for row in part[:1] for name, _ in _given(row)}
            taken = (
                d for d in drafts if names.isdisjoint(d.places) and not (part is points and d.lines)
            )
            if part and (draft := next(taken, None) or drafts.append(Draft(".")) or drafts[-1]):  # type: ignore[func-returns-value]
                _read(draft, part, are_points=part is points)
    return drafts


def _given(row: Row) -> Iterator[tuple[str, str]]:
    for heading, name in _FIELDS.items():
        is_a_share = heading.startswith("GRAG") or name == "plasticity_index"
        is_said = (text := row.values.get(heading)) and not _NO_RESULT.fullmatch(text)
        if is_said and (is_a_share or not _NIL.fullmatch(row[heading])):
            yield ATTRIBUTES[name], heading


def _read(draft: Draft, rows: list[Row], are_points: bool) -> None:
    draft.findings += (found for found in findings_of(rows) if found.severity != "note")
    for row in rows:
        for heading in (own for own in row.values if own.endswith("_REM")):
            figures, doubts = remarked_of_sample(row[heading])
            draft.doubt(doubts)
            for name, text in figures.items():
                draft.once(Match(FIELDS[name]), text, row.place(heading))
            if "fines" in figures or "gravel" in figures:
                draft.values["british"] = False
        if are_points:
            _read_point(draft, row)
        for _, heading in () if are_points else _given(row):
            field, unit = FIELDS[_FIELDS[heading]], find_unit(row.units.get(heading, ""))
            text = (
                re.sub(r"^(#?\d)(\d{3})$", r"\1.\2", row[heading])
                if field.name == "gs"
                else row[heading]
            )
            if field.name != "plasticity_index" or not _NIL.fullmatch(text):
                match = Match(field, unit if unit and unit.kind == field.kind else None)
                draft.once(match, text, row.place(heading))


def _read_point(draft: Draft, row: Row) -> None:
    group = "GRAT" if "GRAT_SIZE" in row.values else "GRAD"
    size, passing = f"{group}_SIZE", f"{group}_PERP"
    places = {"": row.place(passing), "size_mm": row.place(size)}
    with draft.reading("sieves", places):
        if row[passing] and not _NIL.fullmatch(row[size]):
            unit = find_unit(row.units.get(size, "") or "mm")
            if unit is None or unit.kind != "length":
                raise InputError("The sizes must be in mm.", field="size_mm")
            mm = draft.number(Match(FIELDS["size"], unit), row[size])
            share = draft.number(Match(FIELDS["passing"]), row[passing])
            draft.add("sieves", {"size_mm": mm, "passing_pct": share})
