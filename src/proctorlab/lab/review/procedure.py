"""What the laboratory's own record says of how the test was made."""

import re
from collections.abc import Iterator

from proctorlab.errors import quoted
from proctorlab.findings import Finding
from proctorlab.lab.records import CompactionTest

_NOTHING = re.compile(
    r"(?i)\W*(?:0+\.?0*|no|none|nil|n/?a|not applicable|no deviations?)?"
    r"(?: (?:noted|recorded|reported|observed|added|from (?:the )?[a-z ]{1,30}))?\W*"
)


def _said(test: CompactionTest, name: str) -> str:
    text = test.detail(name)
    return "" if not text or _NOTHING.fullmatch(text[:200]) else text


def check_procedure(test: CompactionTest) -> Iterator[Finding]:
    if deviation := _said(test, "deviations") or _said(test, "CMPG_DEV"):
        message = (
            f"The laboratory departed from the method: {quoted(deviation, 240)}. Judge whether "
            "the result still serves."
        )
        yield Finding("deviation", "warning", message)
    amount, kind = _said(test, "CMPG_STAB"), _said(test, "CMPG_STYP")
    if amount or (kind and not test.detail("CMPG_STAB")):
        share = f"{amount[:20].rstrip(' %')} % of " if amount else ""
        message = (
            f"The soil was mixed with {share}{quoted(kind) if kind else 'a stabiliser'}. The "
            "curve holds for that mix, and not for the soil alone."
        )
        yield Finding("stabilised", "note", message)
