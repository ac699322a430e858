"""A job's drawings, and what goes with a test without bearing on it: its pin, fix and photos."""

import sqlite3
from collections.abc import Sequence
from dataclasses import replace

from proctorlab.errors import InputError
from proctorlab.field.siting import Drawing, Tie
from proctorlab.project import register
from proctorlab.project.pictures import Picture
from proctorlab.project.revisions import Action, Revision, append, being_edited, revision_of
from proctorlab.project.stored import Marks, decode, encode

MOST_PHOTOS = 6
MOST_DRAWINGS = 30


def index_marks(db: sqlite3.Connection, revision: Revision) -> None:
    marks = decode(revision.data, Marks)
    placed = encode(replace(marks, photos=())) if marks.pin or marks.fix else None
    db.execute("REPLACE INTO marks VALUES (?, ?, ?)", (marks.test, revision.record, placed))


def index_drawing(db: sqlite3.Connection, revision: Revision) -> None:
    db.execute("REPLACE INTO drawings VALUES (?, ?)", (revision.record, revision.deleted))


def _latest(db: sqlite3.Connection, test: int) -> Revision | None:
    row = db.execute("SELECT record FROM marks WHERE test = ?", (test,)).fetchone()
    return revision_of(db, row[0]) if row else None


def marks_of(db: sqlite3.Connection, test: int) -> Marks:
    latest = _latest(db, test)
    return decode(latest.data, Marks) if latest else Marks(test=test)


def save_marks(
    db: sqlite3.Connection, marks: Marks, who: str, more_photos: Sequence[Picture] = ()
) -> None:
    name, previous = revision_of(db, marks.test, kind="test").name, _latest(db, marks.test)
    added = (register.keep(db, photo.jpeg) for photo in more_photos)
    marks = replace(marks, photos=tuple(dict.fromkeys((*marks.photos, *added))))
    if len(marks.photos) > MOST_PHOTOS:
        raise InputError(f"A test keeps at most {MOST_PHOTOS} photos.", field="photo")
    if marks.pin:
        revision_of(db, marks.pin.drawing, kind="drawing")
    if marks != marks_of(db, marks.test):
        action: Action = "edited" if previous else "created"
        index_marks(db, append(db, previous, "marks", name, action, who, encode(marks)))


def drawings_of(db: sqlite3.Connection, *, deleted_too: bool = False) -> dict[int, Drawing]:
    """The newest first. A pin on a deleted one may still fall on its successor."""
    query = "SELECT record FROM drawings WHERE ? OR NOT deleted ORDER BY record DESC"
    records = [row[0] for row in db.execute(query, (deleted_too,))]
    return {record: decode(revision_of(db, record).data, Drawing) for record in records}


def add_drawing(
    db: sqlite3.Connection, name: str, picture: Picture, preview: Picture, who: str
) -> int:
    if len(drawings_of(db)) >= MOST_DRAWINGS:
        raise InputError(f"A job keeps at most {MOST_DRAWINGS} drawings. Remove one.")
    drawing = Drawing(
        name=name,
        picture=register.keep(db, picture.jpeg),
        preview=register.keep(db, preview.jpeg),
        width=picture.width,
        height=picture.height,
    )
    index_drawing(db, saved := append(db, None, "drawing", name, "created", who, encode(drawing)))
    return saved.record


def tie_drawing(
    db: sqlite3.Connection, seen: tuple[int, int], ties: tuple[Tie, ...], who: str
) -> None:
    previous = being_edited(db, *seen, "drawing")
    data = encode(replace(decode(previous.data, Drawing), ties=ties))
    if data != previous.data:
        index_drawing(db, append(db, previous, "drawing", previous.name, "edited", who, data))
