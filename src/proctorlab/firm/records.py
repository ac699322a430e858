"""What a firm enters once. The names of the fields here are the store's format."""

import hashlib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, TypeVar

import msgspec

from proctorlab.errors import InputError, quoted
from proctorlab.project.stored import Settings
from proctorlab.units import Unit, unit_named

Role = Literal["client", "technician", "engineer"]
LONGEST_NAME = 80


def key_of(name: str) -> str:
    """Names that differ only in case, spacing, punctuation or unseen characters are one name."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return "".join(c for c in plain if unicodedata.category(c)[0] in "LNM")


@dataclass(frozen=True, slots=True, kw_only=True)
class Details:
    name: str = ""
    address: str = ""
    logo: bytes | None = None
    units: str = "Mg/m³"
    paper: Literal["a4", "letter"] | None = None

    def __post_init__(self) -> None:
        unit_named(self.units, "density")

    @property
    def unit(self) -> Unit:
        return unit_named(self.units, "density")

    def for_new_job(self, job: str) -> Settings:
        return self.put_in(Settings(job=job, units=self.units, paper=self.paper), Details())

    def put_in(self, job: Settings, before: "Details") -> Settings:
        """The letterhead only: a job keeps its units and paper.

        A blank here clears what the job had from the firm, but not what the job has of its own.
        """
        return replace(
            job,
            laboratory=self.name or ("" if job.laboratory == before.name else job.laboratory),
            address=self.address or ("" if job.address == before.address else job.address),
            logo=self.logo or (None if job.logo == before.logo else job.logo),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Person:
    name: str
    role: Role
    password: str = field(repr=False)
    """As `passwords.hashed` gives it."""
    stamp: str = field(repr=False)
    """Each sign-in is tied to this, so a new one signs the person out everywhere."""
    disabled: bool = False
    jobs: tuple[str, ...] = ()
    """The jobs whose issued reports a client may read, by the names of their files."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Gauge:
    name: str
    calibrated: date
    make: str = ""
    serial: str = ""
    factory_density_count: float | None = None
    factory_moisture_count: float | None = None
    """The standard counts on the day of calibration."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Mould:
    name: str
    mass_g: float
    volume_cm3: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Firm:
    details: Details = field(default_factory=Details)
    people: tuple[Person, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    moulds: tuple[Mould, ...] = ()
    layouts: dict[str, str] = field(default_factory=dict)
    """The text of each layout by its name, the oldest first."""

    @property
    def has_engineer(self) -> bool:
        return any(person.role == "engineer" and not person.disabled for person in self.people)


Named = TypeVar("Named", Person, Gauge, Mould)


def named(things: Iterable[Named], name: str) -> Named | None:
    key = key_of(name)
    return next((thing for thing in things if key_of(thing.name) == key), None)


def mark_of(record: object) -> str:
    """Goes out with a form and comes back, to show whether the record changed meanwhile."""
    return hashlib.sha256(msgspec.json.encode(record)).hexdigest()[:16]


def swapped(things: tuple[Named, ...], old: Named | None, new: Named | None) -> tuple[Named, ...]:
    """With `old` taken out and `new` put in, in order of name."""
    kept = [thing for thing in things if thing != old]
    if new is not None:
        if not key_of(new.name) or len(new.name) > LONGEST_NAME:
            raise InputError(f"Enter a name, of at most {LONGEST_NAME} letters.", field="name")
        if other := named(kept, new.name):
            raise InputError(f"{quoted(other.name)} is already listed.", field="name")
        kept.append(new)
    return tuple(sorted(kept, key=lambda thing: key_of(thing.name)))
