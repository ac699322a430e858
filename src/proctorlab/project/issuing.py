"""Issuing a report, or a revision of one: its number, its bytes, and who authorised it."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from proctorlab.errors import InputError, quoted
from proctorlab.project import diaries, outputs, papers, queries, register, samples
from proctorlab.project.database import Database
from proctorlab.project.outdating import catch_up
from proctorlab.project.revisions import SPECIFICATION, append, revision_of, settings_of
from proctorlab.project.stored import ReportKind, StoredReport, encode
from proctorlab.reports import curve_words
from proctorlab.reports.curve_record import procedure_rows, sample_rows
from proctorlab.reports.field_paper import Facts
from proctorlab.reports.pdf import Letterhead, Stamp

_MOST_CHANGES = 40
_LONGEST_QUOTED = 60


class Subject(NamedTuple):
    kind: ReportKind
    key: str = ""
    """The day, or the record of the curve or the sample."""


def state_of(db: sqlite3.Connection, subject: Subject) -> str:
    """Changes whenever what is being reviewed does."""
    query = (
        "SELECT group_concat(record || '.' || revision || coalesce(after, '')) FROM tests "
        "LEFT JOIN pending USING (record) WHERE day = ?"
    )
    if subject.kind == "daily":
        diary = diaries.latest(db, date.fromisoformat(subject.key))
        state: object = db.execute(query, (subject.key,)).fetchone()[0], diary and diary.revision
    elif subject.kind == "curve":
        state = revision_of(db, int(subject.key), kind="curve").revision
    elif subject.kind == "sample":
        own = revision_of(db, int(subject.key), kind="sample")
        curves = [curve[:2] for curve, _ in samples.curves_naming(db, own.name)]
        state = own.revision, curves, revision_of(db, SPECIFICATION).revision
    else:
        state = db.execute("SELECT max(rowid) FROM revisions").fetchone()[0]
    issued = register.to_revise(db, *subject)
    return hashlib.sha256(repr((state, issued and issued.report.revision)).encode()).hexdigest()[
        :16
    ]


def issue(
    database: Database, subject: Subject, who: str, reason: str = "", seen: str | None = None
) -> register.Entry:
    """`seen` is the `state_of` what the engineer reviewed."""
    if not (who := who.strip()):
        raise InputError("Name the person who authorises the report.", field="who")
    catch_up(database)
    with database.writing() as db:
        if seen is not None and seen != state_of(db, subject):
            raise InputError(
                "This has changed since you opened it. Review it again, then issue it."
            )
        before, reason = register.to_revise(db, *subject), reason.strip()
        if before and not reason:
            raise InputError(
                f"{before.report.number} has been issued, so this would be its revision "
                f"{before.report.revision + 1}. Give the reason, which the report will show.",
                field="reason",
            )
        title, facts, typeset = _content(db, subject)
        letterhead = replace(outputs.letterhead_of(settings_of(db)), draft=False)
        facts["Job"] = dict(letterhead.job) | {"Laboratory": letterhead.laboratory}
        stamp = Stamp(number=_next_number(db, subject), revision=0, who=who, day=date.today())
        if before:
            old = json.loads(register.document(db, before.report.facts))
            stamp = replace(
                stamp,
                number=before.report.number,
                revision=before.report.revision + 1,
                reason=reason,
                changes=what_changed(old, facts),
                replaces=before.report.day,
            )
        report = StoredReport(
            number=stamp.number,
            revision=stamp.revision,
            kind=subject.kind,
            subject=subject.key,
            title=title,
            who=who,
            day=stamp.day,
            reason=stamp.reason,
            changes=stamp.changes,
            sha256=register.keep(db, typeset(replace(letterhead, stamp=stamp))),
            facts=register.keep(db, json.dumps(facts).encode()),
        )
        previous = revision_of(db, before.record) if before else None
        saved = append(db, previous, "report", report.number, "issued", who, encode(report))
        register.index_report(db, saved)
    return register.Entry(saved.record, report, "current")


def _next_number(db: sqlite3.Connection, subject: Subject) -> str:
    count = queries.count(db, "reports", "kind = ? AND issue = 0", subject.kind)
    return f"{subject.kind[0].upper()}-{count + 1:04}"


def _content(
    db: sqlite3.Connection, subject: Subject
) -> tuple[str, Facts, Callable[[Letterhead], bytes]]:
    if subject.kind == "curve" or subject.kind == "sample":
        saved = revision_of(db, int(subject.key), kind=subject.kind)
        title = f"{subject.kind.capitalize()} {saved.name}"
        if saved.deleted:
            raise InputError(f"{subject.kind.capitalize()} {quoted(saved.name)} has been deleted.")
        if subject.kind == "curve":
            return title, _curve_facts(db, saved.record), outputs.curves_report(db, [saved.record])
        paper = papers.of_sample(db, saved.record)
        return title, paper.facts, paper.pdf
    if subject.kind == "final":
        paper = papers.final(db)
        return "Final report", paper.facts, paper.pdf
    paper = papers.daily(db, date.fromisoformat(subject.key))
    return "Daily report", paper.facts, paper.pdf


def _curve_facts(db: sqlite3.Connection, record: int) -> Facts:
    [curve] = queries.curves(db, [record])
    points = curve_words.points_grid(curve)
    peaks = {peak.title: f"{peak.density} at {peak.water}" for peak in curve_words.peaks(curve)}
    acknowledged = outputs.acknowledgements(db).get(curve.id, "")
    return {
        "Peak": peaks | {"Review": curve.status, "Decision": acknowledged},
        "Sample": dict([("Name", curve.id), *sample_rows(curve)]),
        "Test": dict([*(curve_words.facts(curve) if curve.peak else ()), *procedure_rows(curve)]),
        **{f"Point {row[0]}": dict(zip(points.headings, row, strict=True)) for row in points.rows},
    }


def what_changed(old: Facts, new: Facts) -> tuple[str, ...]:
    """Verdicts first."""
    found = sorted(_changes(old, new), key=lambda said: "Verdict" not in said)
    if len(found) > _MOST_CHANGES:
        found[_MOST_CHANGES:] = [f"And {len(found) - _MOST_CHANGES:,} more."]
    return tuple(found) or ("No result has changed.",)


def _changes(old: Facts, new: Facts) -> Iterator[str]:
    for subject in old | new:
        if subject not in old or subject not in new:
            yield f"{subject} {'added' if subject in new else 'is no longer listed'}."
            continue
        pairs = ((n, old[subject].get(n), new[subject].get(n)) for n in old[subject] | new[subject])
        if differing := [
            _change(name, was, now) for name, was, now in pairs if (was or "") != (now or "")
        ]:
            yield f"{subject}: {'; '.join(differing)}".rstrip(".") + "."


def _change(name: str, was: str | None, now: str | None) -> str:
    if not (was and now) or "-" in (was, now):
        is_new = now and now != "-"
        said = f"{name or 'a note'} {'added' if is_new else 'removed'}"
        return said + f", {now}" * bool(is_new and len(now or "") < 20)
    if name == "Remark" and len(now) <= 2 * _LONGEST_QUOTED:
        return f'Remark now "{now.rstrip(".")}"'
    is_long = max(len(was), len(now)) > _LONGEST_QUOTED or name == "Remark"
    return f"{name} changed" if is_long else f"{name} {was.rstrip('.')} to {now.rstrip('.')}"
