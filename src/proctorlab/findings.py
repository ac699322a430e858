"""What a check has to say about a result."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["note", "warning", "invalid"]
Status = Literal["ok", "warning", "invalid"]

_RANK = {"invalid": 0, "warning": 1, "note": 2, "ok": 2}


@dataclass(frozen=True, slots=True)
class Finding:
    """A stable `code`, how much it matters, and a message with numbers, cause and next step."""

    code: str
    severity: Severity
    message: str
    points: tuple[str, ...] = ()
    """The labels of a curve's points that it blames."""


def rank(level: Severity | Status) -> int:
    """Sort key that puts the worst first."""
    return _RANK[level]


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: _RANK[finding.severity]))


def status_of(findings: Iterable[Finding]) -> Status:
    """The worst severity among the findings. Notes leave a result `ok`."""
    severities = {finding.severity for finding in findings}
    if "invalid" in severities:
        return "invalid"
    return "warning" if "warning" in severities else "ok"


def first_sentence(message: str) -> str:
    """What was found, without the advice. A full stop within quotes ends nothing."""
    ends = (found for found in re.finditer(r'"[^"]*"|\.(?= [A-Z])', message) if found[0] == ".")
    return next((message[: found.end()] for found in ends), message)
