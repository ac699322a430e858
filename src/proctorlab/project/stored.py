"""What each kind of record holds, and its JSON.

The names of the fields here, and of the records within them, are the file's format.
"""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import Any, Literal, TypeVar

import msgspec

from proctorlab.errors import InputError
from proctorlab.field.decisions import Decision
from proctorlab.field.readings import TestMethod
from proctorlab.field.records import FieldTest
from proctorlab.field.results import State, Verdict
from proctorlab.field.siting import Fix, Pin
from proctorlab.field.statements import Statements
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve, analyse
from proctorlab.lab.records import CompactionTest
from proctorlab.reading.cells.source import Source
from proctorlab.reading.fieldlog.joining import essence_of
from proctorlab.sample.records import Sample
from proctorlab.units import Unit, unit_named

_T = TypeVar("_T")
Kind = Literal[
    "settings",
    "specification",
    "curve",
    "test",
    "day",
    "decision",
    "report",
    "drawing",
    "marks",
    "sample",
]
ReportKind = Literal["daily", "curve", "final", "sample"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    job: str = ""
    units: str = "Mg/m³"
    paper: Literal["a4", "letter"] | None = None
    laboratory: str = ""
    logo: bytes | None = None
    address: str = ""
    """The laboratory's."""
    job_number: str = ""
    site: str = ""
    client: str = ""
    contact: str = ""
    """The client's."""
    contractor: str = ""
    layouts: dict[str, str] | None = None
    """The text of each saved layout, by its name."""

    @property
    def remembered(self) -> tuple[Source, ...]:
        """The newest first."""
        return tuple(Source(n, text.encode()) for n, text in (self.layouts or {}).items())[::-1]

    @property
    def unit(self) -> Unit:
        return unit_named(self.units, "density")


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredCurve:
    test: CompactionTest
    unfinished: dict[str, str] = field(default_factory=dict)
    """The worksheet as it was typed, kept while some specimen's readings are incomplete."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Issued:
    """A verdict as it was given, and the revisions of the curve and specification that gave it."""

    verdict: Verdict
    density_verdict: Verdict | None = None
    water_verdict: Verdict | None = None
    method_verdict: Verdict | None = None
    figures: dict[str, float | str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    method: TestMethod | None = None
    measured_density_Mg_m3: float | None = None
    measured_water_pct: float | None = None
    zone: str = ""
    curve: int | None = None
    curve_revision: int | None = None
    specification_revision: int
    of_the_fines: bool | None = None
    terms: Statements = ()
    """Empty in a verdict of format 1."""
    rivals: tuple[Statements, ...] | None = None

    @property
    def is_of_format_1(self) -> bool:
        """A test with nothing to judge it by has no terms either, but nor had it a verdict."""
        return not (
            self.terms or any(f.code in ("no-requirement", "no-zone") for f in self.findings)
        )

    @property
    def state(self) -> State | None:
        return (
            State._make(self.figures.get(name) for name in State._fields) if self.figures else None
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredCopy:
    """One file's line for a test. A flag is None, and not False, so that it takes no room."""

    test: FieldTest | None = None
    """None if it is just as the stored test, or as what is offered in that test's place."""
    log: int | None = None
    """Tells files of one name apart: a file keeps its number while it keeps any of its lines."""
    was: str | None = None
    """The fingerprint of the line as it was read, if a person has since overruled it."""
    dropped: bool | None = None
    """The file no longer has the line."""
    unlinked: bool | None = None
    """The file has a column for a retest's original, and leaves it blank."""


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredTest:
    test: FieldTest
    issued: Issued
    offered: FieldTest | None = None
    """What the copies now come to, which takes the test's place when it is judged again."""
    copies: tuple[StoredCopy, ...] | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Marks:
    test: int
    pin: Pin | None = None
    fix: Fix | None = None
    photos: tuple[str, ...] = ()
    """The hashes of documents."""


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredDecision:
    decision: Decision
    about: tuple[tuple[int, str], ...]
    """The record of each test or curve, and a digest of the result that was decided on."""


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredReport:
    number: str
    revision: int
    kind: ReportKind
    subject: str = ""
    """The day, or the curve's record."""
    title: str
    who: str
    day: date
    reason: str = ""
    changes: tuple[str, ...] = ()
    sha256: str
    facts: str
    """The hashes of two documents: the PDF, and what it states, for a revision to compare with."""
    outdated: str = ""
    """The reason for the first change to what it rests on."""


def _without_blanks(value: Any) -> Any:
    """Every field that may be blank is so by default, and reads back the same."""
    if isinstance(value, dict):
        return {
            key: _without_blanks(item)
            for key, item in value.items()
            if item is not None and (item != "" or key == "id") and (item or key != "points")
        }
    return [_without_blanks(item) for item in value] if isinstance(value, list | tuple) else value


def encode(record: object) -> str:
    return msgspec.json.encode(_without_blanks(msgspec.to_builtins(record))).decode()


def decode(data: str, kind: type[_T]) -> _T:
    try:
        return msgspec.json.decode(data, type=kind)
    except msgspec.DecodeError as error:
        raise InputError(f"A stored record is damaged ({error}). Go back to a backup.") from None


@lru_cache(maxsize=4096)
def analysed(data: str, units: str) -> Curve:
    """A stored curve, reviewed, in the job's units."""
    test = decode(data, StoredCurve).test
    # A rounding step belongs to the unit that it was given in.
    return analyse(
        test if test.density_unit == units else replace(test, density_unit=units, density_step=None)
    )


def fingerprint(test: CompactionTest | FieldTest | Sample) -> str:
    """The same for the same readings, whatever their file is called."""
    if isinstance(test, FieldTest):
        essence: object = essence_of(test)
    elif isinstance(test, Sample):
        essence = replace(test, source="", findings=())
    else:
        name = test.id if test.details else ""
        essence = replace(test, id=name, source="", columns=(), findings=(), sample=None)
    return hashlib.sha256(encode(essence).encode()).hexdigest()[:32]
