"""A remark that is typed in the app counts as it would in a log."""

from dataclasses import replace

from proctorlab.errors import quoted
from proctorlab.field.records import FieldTest
from proctorlab.field.statements import Statement
from proctorlab.findings import Finding
from proctorlab.reading.fieldlog import doubts
from proctorlab.reading.fieldlog.prose import terms_in
from proctorlab.reading.fieldlog.strange import strange_in
from proctorlab.reading.meaning.remarks import read_remark

_WHERE = "its remark"


def with_remark(test: FieldTest, text: str) -> FieldTest:
    """What the remark before it said of the test goes with that remark."""
    findings = [
        f for f in test.findings if not (test.remarks and quoted(test.remarks) in f.message)
    ]
    remark, what = read_remark(text), f"The remark says {quoted(text)}"
    clauses, unread = terms_in(remark.rest if remark.retest else text)
    if remark.void:
        findings.append(doubts.void(what))
    elif remark.failed or unread:
        message = f"{what}, which puts the test in doubt. Retest, or reword the remark."
        findings.append(Finding("log-says", "warning", message))
    elif (strange := strange_in(text)).is_of_soft_fill:
        findings.append(doubts.soft_fill(what))
    elif strange.bears:
        findings.append(doubts.strange(what, strange.quoted, "", bears=True))
    said = (
        Statement(*term, "line" if clause.source == "heading" else clause.source, _WHERE)
        for clause in clauses
        for term in clause.terms
    )
    stated = (*(statement for statement in test.stated if statement.where != _WHERE), *said)
    return replace(test, remarks=text, findings=tuple(findings), stated=stated)
