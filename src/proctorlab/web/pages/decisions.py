"""An engineer's decisions, and changing many tests at once."""

from dataclasses import fields
from typing import get_args

from fastapi import APIRouter
from fastapi.responses import Response

from proctorlab.errors import InputError, quoted
from proctorlab.field.decisions import DecisionKind
from proctorlab.project import changes, deciding, queries
from proctorlab.project.revisions import MissingError, revision_of, specification_of
from proctorlab.web.forms import Posted
from proctorlab.web.visit import Visiting

router = APIRouter()
_MOST_AT_ONCE = 2000


@router.post("/decide/{record}")
def decide(visit: Visiting, record: int, form: Posted) -> Response:
    kind = next((own for own in get_args(DecisionKind) if own == form["kind"]), None)
    if kind is None:
        raise MissingError("There is no such decision.")
    reason = form.text("reason")
    if form.errors or not reason:
        return visit.ask_why(form.errors.get("reason", "The reports will show it."), "reason")
    with visit.changing(reason) as db:
        subject = revision_of(db, record)
        if form["withdraw"]:
            deciding.withdraw(db, record, visit.who, kind)
        else:
            deciding.decide(db, (record, form.whole("revision")), kind, visit.who, reason)
    page = f"/review/curves/{record}" if subject.kind == "curve" else f"/tests/{record}"
    return visit.go(page, "That is taken back." if form["withdraw"] else "It is on record.")


@router.post("/tests/edit")
def edit_many(visit: Visiting, form: Posted) -> Response:
    texts = {name: text for name in ("zone", "curve", "lot") if (text := form.text(f"new_{name}"))}
    if form.errors or not texts:
        raise InputError(
            next(iter(form.errors.values()), "Choose the zone, curve or lot to give them.")
        )
    records = [form.whole(name) for name in form.values if name.startswith("test-")]
    with visit.changing() as db:
        if form["all"]:
            chosen = queries.TestFilter(
                **{f.name: form[f.name] for f in fields(queries.TestFilter)}
            )
            where, values = chosen.sql()
            records = [
                row[0] for row in db.execute(f"SELECT record FROM tests WHERE {where}", values)
            ]
        if not 0 < len(records) <= _MOST_AT_ONCE:
            raise InputError(f"Tick from 1 to {_MOST_AT_ONCE:,} tests, or narrow the filter.")
        if "curve" in texts and not changes.is_taken(db, "peaks", texts["curve"]):
            raise InputError(f"The job has no curve called {quoted(texts['curve'])}.")
        if "zone" in texts and texts["zone"] not in (z.name for z in specification_of(db).zones):
            raise InputError(f"The specification has no zone called {quoted(texts['zone'])}.")
        before = queries.verdicts_of(db, records)
        count = changes.edit_tests(db, records, visit.who, texts)
        turned = sum(
            before[r] != verdict for r, verdict in queries.verdicts_of(db, records).items()
        )
    said = f"{count:,} changed, and judged again. The verdict is different for {turned:,}."
    return visit.go("/tests", said)
