"""Accounts, as an engineer manages them; and a person's own."""

from dataclasses import replace
from typing import cast, get_args

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError
from proctorlab.firm import passwords
from proctorlab.firm.people import new_stamp, with_person
from proctorlab.firm.records import Firm, Person, Role, mark_of, named
from proctorlab.web import rights
from proctorlab.web.firm_visit import AtFirm, FirmVisit, being_edited
from proctorlab.web.forms import Form, Posted
from proctorlab.web.pages.sign_in import with_session

router = APIRouter()
_ROLES = (("technician", "Technician"), ("engineer", "Engineer"), ("client", "Client"))
_GRANT = "job-"


def _page(visit: FirmVisit, form: Form) -> Response:
    return visit.page(
        "firm_people",
        form.status,
        form=form,
        people=visit.firm.people,
        roles=_ROLES,
        jobs=visit.folder.summaries(),
    )


@router.get("/firm/people")
def people(visit: AtFirm) -> Response:
    form = Form({"role": "technician" if visit.firm.people else "engineer"})
    if person := named(visit.firm.people, visit.query("name")):
        form.values = {
            "was": person.name,
            "seen": mark_of(person),
            "role": person.role,
            "disabled": "yes" * person.disabled,
            **{_GRANT + job: "yes" for job in person.jobs},
        }
    return _page(visit, form)


def _typed_twice(form: Form) -> str:
    """Taken out of the form, so that no page can show it again."""
    password, again = form.values.pop("password", ""), form.values.pop("again", "")
    if password != again:
        form.errors["again"] = "The two passwords differ. Type both again."
    return password


def _hashed(visit: FirmVisit, password: str) -> str:
    if visit.sessions and visit.sessions.is_passphrase(password):
        raise InputError("That password cannot be used. Choose another.", field="password")
    return passwords.hashed(password)


def _person(form: Form, old: Person | None, password: str, shown: list[str]) -> Person:
    if form["role"] not in get_args(Role):
        raise InputError("Choose a role.", field="role")
    # Grants to jobs that this page does not show are kept.
    jobs = [job for job in (old.jobs if old else ()) if job not in shown]
    jobs += [job for job in shown if form[_GRANT + job]]
    return Person(
        # A name is never changed: it is what the history of each job knows the person by.
        name=old.name if old else form.text("name"),
        role=cast(Role, form["role"]),
        password=password or (old.password if old else ""),
        stamp=old.stamp if old else new_stamp(),
        disabled=bool(form["disabled"]),
        jobs=tuple(sorted(jobs)),
    )


@router.post("/firm/people")
def save(visit: AtFirm, form: Posted) -> Response:
    typed = _typed_twice(form)
    with form.checking({"password": "password"}):
        keeps_password = form["remove"] or (form["was"] and not typed)
        password, shown = "" if keeps_password else _hashed(visit, typed), visit.folder.names()

        def edit(firm: Firm) -> Firm:
            old = being_edited(form, firm.people)
            new = None if form["remove"] else _person(form, old, password, shown)
            return with_person(firm, old, new)

        if not form.errors:
            is_first = not visit.change(edit).people
            if is_first and visit.signed_in:
                # The passphrase has just lost its rights, so its user carries on in the account.
                response = visit.go("/firm/people", "Saved. You are signed in to that account.")
                return _carrying_on(visit, form.text("name"), response)
            if visit.user.account and named([visit.user.account], form["was"]):
                return visit.go("/account", "Saved.")
            return visit.go("/firm/people", "Removed." if form["remove"] else "Saved.")
    return _page(visit, form)


def _carrying_on(visit: FirmVisit, name: str, response: Response) -> Response:
    person = named(visit.firm.people, name)
    if visit.sessions is None or person is None:
        return response
    return with_session(visit.request, visit.sessions.begin(name, person), response)


def _account_page(visit: FirmVisit, form: Form) -> Response:
    has_jobs = any(rights.may_see(visit.user, job) for job in visit.folder.names())
    return visit.page("account", form.status, form=form, has_jobs=has_jobs)


@router.get("/account")
def account(visit: AtFirm) -> Response:
    return _account_page(visit, Form())


@router.post("/account")
def change_password(visit: AtFirm, form: Posted) -> Response:
    person, current, typed = visit.user.account, form.values.pop("current", ""), _typed_twice(form)
    with form.checking({"password": "password", "current": "current"}):
        if person is None or visit.sessions is None:
            raise InputError("You are not signed in to an account, so there is no password.")
        passwords.check(typed)
        if not form.errors:
            visit.sessions.confirm(person, current)
            new = replace(person, password=_hashed(visit, typed))

            def edit(firm: Firm) -> Firm:
                if person not in firm.people:
                    raise InputError("An engineer has just changed your account. Try again.")
                return with_person(firm, person, new)

            visit.change(edit)
            said = "Your password is changed. You are signed out everywhere else."
            return _carrying_on(visit, person.name, visit.go("/account", said))
    return _account_page(visit, form)
