"""A peak above a table whose label does not call it one."""

from dataclasses import replace

from proctorlab.reading.cells.grid import address, text_of
from proctorlab.reading.fieldlog.around.notes import Grid, Notebook, Spot
from proctorlab.reading.fieldlog.fields import FIELD_LOG
from proctorlab.reading.meaning.arithmetic.field import compaction_of
from proctorlab.reading.meaning.arithmetic.figures import (
    Figures,
    as_compaction,
    as_density,
    figures_of,
    slips,
)
from proctorlab.reading.meaning.arithmetic.series import SAMPLED
from proctorlab.reading.tables.labels import label_match
from proctorlab.reading.tables.table import Detail

_MOST_CELLS = 200


def read_unnamed_peak(book: Notebook, grid: Grid) -> None:
    """It is the figure that the log's compaction was worked from, or the optimum's neighbour."""
    terms = [(note.row, term) for note in book.notes for term, _ in note.terms]
    stated = any(term.endswith("mdd") for _, term in terms)
    if stated or any(t.named("mdd") or t.named("corrected_mdd") for t in book.tables):
        return
    optimums, mark = [row for row, term in terms if term == "omc"], book.mark or "."
    cells = [(row, at) for row, own in grid.items() for at in own][:_MOST_CELLS]
    found = []
    for row, at in cells:
        if peak := as_density(figures_of([grid[row][at]], mark)):
            before = [(row, other) for other in grid[row] if other < at][-1:]
            label = text_of(grid[row][before[0][1]]) if before else ""
            match = label_match(FIELD_LOG, label)
            is_dry = (
                match
                and match.field.name == "dry_density"
                and any(abs(r - row) < 2 for r in optimums)
            )
            if is_dry or _gives_the_compaction(book, peak):
                found.append(((row, at), before, not is_dry))
    if len(found) == 1:
        _add(book, grid, *found[0])


def _gives_the_compaction(book: Notebook, peak: Figures) -> bool:
    table, mark = book.tables[0] if len(book.tables) == 1 else None, book.mark or "."
    columns = [
        c
        for name in ("compaction", "dry_density")
        for c in (table.named(name)[:1] if table else ())
    ]
    if len(columns) < 2:
        return False
    shown, dry = (figures_of(column.cells[:SAMPLED], mark) for column in columns)
    compaction, density = as_compaction(shown), as_density(dry)
    if not (compaction and density):
        return False
    return slips(compaction_of, compaction, density, list(peak) * len(dry), least=2) == []


def _add(book: Notebook, grid: Grid, spot: Spot, labels: list[Spot], reckoned: bool) -> None:
    value, match = grid[spot[0]][spot[1]], replace(FIELD_LOG.by_hand("mdd"), strays=0)
    book.add_detail(Detail(match, value, address(*spot), *spot, "", (spot, *labels)))
    why = "the log's compaction follows from it" if reckoned else "it stands with the optimum"
    book.said.append(
        f"The {text_of(value)} in {book.note_at(*spot).where} was taken for the MDD, since {why}."
    )
