"""What a phone sends. Each entry has its own id, so it takes effect once however often it comes."""

import hashlib
import sqlite3
from dataclasses import replace
from itertools import count
from typing import Annotated, Any, Literal

import msgspec

from proctorlab.errors import InputError, listed, quoted
from proctorlab.field.closure import CLOSES_NOTHING
from proctorlab.field.decisions import Diary, GaugeCount
from proctorlab.field.gauge import gauge_key
from proctorlab.field.records import FieldTest
from proctorlab.field.siting import Fix, Pin, Whereabouts, how_far
from proctorlab.findings import Finding
from proctorlab.firm.gauges import with_count
from proctorlab.project import changes, diaries, marks, pictures, queries
from proctorlab.project.judging import Bench
from proctorlab.project.revisions import SETTINGS, Revision, revision_of, stored_test
from proctorlab.reading.fieldlog.doubts import without_flags
from proctorlab.reports import client_words
from proctorlab.reports.daily_report import gauge_words
from proctorlab.reports.messages import without_flag_advice
from proctorlab.web.diary_form import count_in
from proctorlab.web.field_form import FieldForm
from proctorlab.web.forms import Form
from proctorlab.web.visit import Visit

MOST_ENTRIES = 2000
_Id = Annotated[str, msgspec.Meta(pattern="^[0-9a-f]{32}$")]
Reply = dict[str, Any]


class Entry(msgspec.Struct):
    id: _Id
    job: str
    kind: Literal["test", "day"]
    values: dict[str, str]
    """The boxes, under the names that they have on the app's own forms."""
    version: Annotated[int, msgspec.Meta(ge=1, le=9999)] = 1
    """Goes up when the technician corrects it."""
    original: _Id | Annotated[int, msgspec.Meta(ge=1, le=2**53)] | None = None
    """What it is a retest of: another entry, or a record. A number may be another phone's too."""
    photos: Annotated[list[bytes], msgspec.Meta(max_length=marks.MOST_PHOTOS)] = []
    pin: Pin | None = None
    fix: Fix | None = None
    provisional: str = ""
    time: Annotated[str, msgspec.Meta(pattern=r"^(\d\d:\d\d:\d\d)?$")] = ""
    """When its readings were typed, by the phone's clock."""


class Queue(msgspec.Struct):
    proctorlab_queue: Literal[1]
    entries: Annotated[list[msgspec.Raw], msgspec.Meta(max_length=MOST_ENTRIES)]


def job_key(db: sqlite3.Connection) -> str:
    """The same wherever the job is served or restored, and whatever it is called later."""
    first = revision_of(db, SETTINGS, 1)
    return hashlib.sha256(repr((first.at, first.who, first.data)).encode()).hexdigest()[:16]


def _mark(entry: Entry) -> str:
    return f"phone:{entry.id}:{entry.version:04}"


def _received(db: sqlite3.Connection, entry_id: str) -> Revision | None:
    """What its latest version became."""
    query = "SELECT * FROM revisions WHERE fingerprint BETWEEN ? AND ? ORDER BY fingerprint DESC"
    row = db.execute(query, (f"phone:{entry_id}:", f"phone:{entry_id};")).fetchone()
    return Revision._make(row) if row else None


def receive(visit: Visit, data: bytes) -> Reply:
    """Nothing is raised for what is wrong with the entry: the phone keeps it, and shows why."""
    form = Form()
    try:
        entry = msgspec.json.decode(data, type=Entry)
    except (msgspec.DecodeError, InputError) as error:
        return {"state": "refused", "problem": f"This entry is damaged ({error})."}
    form.values = {name: text for name, text in entry.values.items() if name != "record"}
    about = {"title": _title(entry, visit), "provisional": entry.provisional}
    with visit.database.reading() as db:
        if entry.job != job_key(db):
            return about | {
                "state": "refused",
                "problem": "It was entered for another job.",
                "is_anothers": True,
            }
    try:
        return about | _saved(visit, entry, form) | {"state": "saved"}
    except _Refused as refusal:
        return about | {"state": "refused", "problem": visit.dialect.message(str(refusal))}


class _Refused(Exception):
    """Apart from `InputError`, which a busy or full disk raises too, and which a retry may cure."""


def _title(entry: Entry, visit: Visit) -> str:
    day = visit.dialect.day(entry.values.get("date", "")[:10])
    name = entry.values.get("name", "")[:40]
    return f"Start of {day}" if entry.kind == "day" else f"Test {name} of {day}"


def _saved(visit: Visit, entry: Entry, form: Form) -> Reply:
    with form.checking():
        photos = list(map(pictures.photo_of, entry.photos))
    reason = "Entered on a phone." if entry.version == 1 else "Corrected on the phone."
    _refuse_faults(form)
    with visit.changing(reason) as db:
        before = _received(db, entry.id)
        is_new = before is None or (before.fingerprint or "") < _mark(entry)
        with form.checking():
            if is_new and entry.kind == "day":
                _start_day(db, visit, entry, form)
            elif is_new:
                _save_test(db, visit, entry, form, photos)
        _refuse_faults(form)
        saved = _received(db, entry.id)
        assert saved is not None
        reply = (_of_day if saved.kind == "day" else _of_test)(db, visit, saved)
    return reply | {"is_new": is_new}


def _refuse_faults(form: Form) -> None:
    if form.errors:
        raise _Refused(" ".join(dict.fromkeys(form.errors.values())))


def _start_day(db: sqlite3.Connection, visit: Visit, entry: Entry, form: Form) -> None:
    """Several people may start one day, and none overwrites another's words."""
    if (day := form.day("date", visit.unit)) is None:
        raise InputError("It has no date.")
    diary = diaries.diary_of(db, day)
    if own := count_in(form, 0, visit.firm, diary):
        _hold_earlier_shots(db, diary, own, visit.who)
        diary = with_count(diary, own)
    for name in ("technician", "weather"):
        said = dict.fromkeys(filter(None, (*getattr(diary, name).split("; "), form.text(name))))
        diary = replace(diary, **{name: "; ".join(said)})  # type: ignore[arg-type]
    if not form.errors:
        diaries.save_diary(db, diary, visit.who, mark=_mark(entry))


def _hold_earlier_shots(db: sqlite3.Connection, diary: Diary, count: GaugeCount, who: str) -> None:
    """A good count does not mend the shots that were made under a bad one before it."""
    key = gauge_key(count.gauge)
    old = next((own for own in diary.counts if gauge_key(own.gauge) == key), count)
    counts = listed([f"{own:g}" for own in (old.density, old.moisture) if own])
    message = (
        f"It was made under a standard count that was out of limits ({counts}). Repeat it; or, if "
        "that count was only mistyped, set this aside on the test's form."
    )
    query = "SELECT record, revision FROM tests WHERE day = ? AND verdict = 'undecided'"
    for record, revision in db.execute(query, (str(diary.day),)).fetchall() if old != count else ():
        stored = stored_test(db, record)
        held = ("standard-count", "invalid") in (
            (f.code, f.severity) for f in stored.issued.findings
        )
        if held and gauge_key(stored.test.gauge) == key:
            findings = (*stored.test.findings, Finding("log-says", "invalid", message))
            changes.save_test(db, replace(stored.test, findings=findings), who, (record, revision))


def _save_test(
    db: sqlite3.Connection, visit: Visit, entry: Entry, form: Form, photos: list[pictures.Picture]
) -> None:
    before = _received(db, entry.id)
    latest = revision_of(db, before.record, kind="test") if before else None
    query = "SELECT who FROM revisions WHERE record = ? AND revision > ? AND action != 're-judged'"
    if before and (other := db.execute(query, (before.record, before.revision)).fetchone()):
        raise InputError(
            f"It had already arrived, and {other[0]} has changed it since. Make this correction "
            f"on the page of test {quoted(before.name)}."
        )
    original = None if entry.original is None else _original(db, entry.original)
    if original:
        form.values["retest_of"] = original.name
    if (test := FieldForm(form, visit.unit).read(None)) is None:
        return
    # Two phones may send their retests in any order, and number them so too.
    test = replace(test, kept=(*test.kept, *[("Time", entry.time)] * bool(entry.time)))
    pin = entry.pin
    if original and (far := _how_far(db, original.record, test, entry)):
        # What it took over from its original would hide where it was made.
        pin = None if pin == marks.marks_of(db, original.record).pin else pin
        if test.place.on_plan() == stored_test(db, original.record).test.place.on_plan():
            test = replace(test, place=replace(test.place, easting=None, northing=None))
        message = f"This retest does not close test {quoted(original.name)}: {far}."
        test = replace(test, findings=(*test.findings, Finding(CLOSES_NOTHING, "warning", message)))
    names = (f"{test.id} ({number})" if number > 1 else test.id for number in count(1))
    name = next(
        n for n in names if not changes.is_taken(db, "tests", n, latest.record if latest else 0)
    )
    seen = (latest.record, latest.revision) if latest else None
    record = changes.save_test(db, replace(test, id=name), visit.who, seen, mark=_mark(entry))
    placed = replace(marks.marks_of(db, record), pin=pin, fix=entry.fix)
    marks.save_marks(db, placed, visit.who, photos)


def _how_far(db: sqlite3.Connection, original: int, retest: FieldTest, entry: Entry) -> str:
    def grid(test: FieldTest) -> tuple[float, float] | None:
        on_plan = test.place.on_plan()
        return on_plan[1:] if on_plan and on_plan[0] == "coordinates" else None

    own, drawings = marks.marks_of(db, original), marks.drawings_of(db, deleted_too=True)
    first = Whereabouts(own.pin, grid(stored_test(db, original).test), own.fix)
    return how_far(drawings, first, Whereabouts(entry.pin, grid(retest), entry.fix))


def _original(db: sqlite3.Connection, original: str | int) -> Revision:
    if isinstance(original, str):
        if (first := _received(db, original)) is None:
            raise InputError("The test that it repeats has not arrived. Send that one first.")
        original = first.record
    return revision_of(db, original, kind="test")


def _of_day(db: sqlite3.Connection, visit: Visit, saved: Revision) -> Reply:
    diary = diaries.diary_in(revision_of(db, saved.record))
    gauges = gauge_words(diary, [], Bench(db).counts, visit.unit.us)
    return {"step": " ".join(f"{gauge}: {said}" for gauge, said in gauges)}


def _of_test(db: sqlite3.Connection, visit: Visit, saved: Revision) -> Reply:
    latest, result = revision_of(db, saved.record), Bench(db).result(stored_test(db, saved.record))
    query = "SELECT link_fault FROM tests WHERE record = ?"
    link_fault = (db.execute(query, (saved.record,)).fetchone() or [None])[0]
    warned = (finding.message for finding in result.findings if finding.severity == "warning")
    held = [f.message for f in result.findings if f.code == CLOSES_NOTHING] + [link_fault or ""]
    step = " ".join(dict.fromkeys(filter(None, (result.next_step or next(warned, ""), *held))))
    row = client_words.row_of(result, visit.unit)
    return {
        "record": saved.record,
        "name": latest.name,
        "verdict": "deleted" if latest.deleted else client_words.verdict_word(result),
        "figures": client_words.result_words(result, visit.unit),
        "compaction": "" if row["Compaction"] == "-" else f"{row['Compaction']} %",
        "readings": f"Dry {row['Dry']} {visit.unit.symbol} at {row['Water']} %"
        * (row["Dry"] != "-"),
        "step": visit.dialect.message(without_flag_advice(without_flags(step))),
        "closes_nothing": any(held),
        "is_open": bool(queries.count(db, "tests", f"record = ? AND {queries.OPEN}", saved.record)),
    }


def is_queue(data: bytes) -> bool:
    return b'"proctorlab_queue"' in data[:100]


def entries_in(data: bytes) -> list[bytes]:
    try:
        queue = msgspec.json.decode(data.removeprefix(b"\xef\xbb\xbf"), type=Queue)
    except msgspec.DecodeError as error:
        raise InputError(
            f"This is not a whole queue file ({error}). Save it again from the phone."
        ) from None
    return list(map(bytes, queue.entries))
