"""The rules for accounts."""

import secrets
from dataclasses import replace

from proctorlab.errors import InputError
from proctorlab.firm.records import Firm, Person, swapped


def new_stamp() -> str:
    return secrets.token_hex(12)


def with_person(firm: Firm, old: Person | None, new: Person | None) -> Firm:
    """Add, change or remove an account. There is always an engineer left to manage the rest."""
    if old and new and (new.password != old.password or new.disabled != old.disabled):
        new = replace(new, stamp=new_stamp())
    if new and new.role != "client":
        new = replace(new, jobs=())
    after = replace(firm, people=swapped(firm.people, old, new))
    if after.has_engineer:
        return after
    if firm.has_engineer:
        raise InputError("This is the last engineer. Make someone else an engineer first.")
    raise InputError(
        "The first account must be an engineer's, so that someone can manage the rest.",
        field="role",
    )


def without_grants(firm: Firm, job: str) -> Firm:
    """A new job must not be shown to the clients of an earlier one that had its name."""
    people = (replace(p, jobs=tuple(own for own in p.jobs if own != job)) for p in firm.people)
    return replace(firm, people=tuple(people))
