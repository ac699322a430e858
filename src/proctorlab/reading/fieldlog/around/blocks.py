"""Within one block of labels, which curve or soil each value goes with."""

from dataclasses import replace

from proctorlab.field.statements import OF_THE_SOIL
from proctorlab.reading.cells.grid import text_of
from proctorlab.reading.fieldlog.around.notes import Note

_MOST_NAMES = 200


def named_in(note: Note) -> tuple[str, str]:
    """`curve` or `material`, and the name, if the note is such a label."""
    if note.detail and note.detail.match.field.name == "material":
        return "material", text_of(note.detail.value)
    if note.terms and note.terms[0][0] == "uscs" and not note.listed:
        return "material", str(note.terms[0][1])
    is_curve = note.terms and note.terms[0][0] == "curve"
    return ("curve", str(note.terms[0][1])) if is_curve else ("", "")


def tied(notes: list[Note]) -> list[Note]:
    notes = list(notes)
    for kind in ("curve", "material"):
        labels = [note for note in notes if named_in(note)[0] == kind]
        labels = [label for label in labels if label.detail] or labels
        by_term: dict[str, list[int]] = {}
        for index, note in enumerate(notes if labels else ()):
            if note.terms and not (note.listed or note.places or getattr(note, kind)):
                by_term.setdefault(note.terms[0][0], []).append(index)
        for term, own in by_term.items():
            for rank, index in enumerate(own):
                if label := _label_of(notes[index], term, labels, rank, len(own)):
                    name = named_in(label)[1]
                    keys = {"curve": notes[index].curve, "material": notes[index].material}
                    keys[kind] = name
                    notes[index] = replace(
                        notes[index], curve=keys["curve"], material=keys["material"]
                    )
    return notes


def _label_of(note: Note, term: str, labels: list[Note], rank: int, count: int) -> Note | None:
    """`note` is one of `count` that state this term, and `rank` of them come before it."""
    beside = [label for label in labels[:_MOST_NAMES] if label.row == note.row]
    if term not in (*OF_THE_SOIL, "curve") and (len(labels) == 1 or (count == 1 and not beside)):
        return None  # A limit that is stated once is for all.
    if count == len(labels):
        return labels[rank]
    if len(beside) == 1:
        return beside[0]
    before = [label for label in labels[:_MOST_NAMES] if label.row <= note.row] or labels[:1]
    return max(before, key=lambda label: (label.column <= note.column, label.row, label.column))
