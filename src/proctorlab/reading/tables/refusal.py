"""What to tell someone whose sheet gave no table: what was found, and how to name it."""

from collections.abc import Sequence
from typing import NamedTuple

from proctorlab.errors import InputError, listed, quoted
from proctorlab.reading.cells.grid import Sheet, column_letter, text_of
from proctorlab.reading.meaning.arithmetic.curves import could_be_soil, first_curve, is_hump
from proctorlab.reading.meaning.arithmetic.figures import as_density, as_water, usual
from proctorlab.reading.meaning.arithmetic.search import densities_in, first_runs
from proctorlab.reading.meaning.arithmetic.series import Run
from proctorlab.reading.meaning.headings import understand
from proctorlab.reading.meaning.schema import Schema
from proctorlab.reading.tables.reckoned import heading_of, mark_of

_MOST_SHEETS = 5
_MOST_SHOWN = 6


class Question(NamedTuple):
    """Two series that look like water contents and densities, by their keys for --column."""

    water: str
    density: str
    text: str

    def answered(self, is_dry: bool) -> dict[str, str]:
        return {self.water: "water", self.density: "dry_density" if is_dry else "bulk_density"}


def _key(sheet: Sheet, run: Run, several: bool) -> str:
    place = str(run.line + 1) if run.across else column_letter(run.line)
    return f"{sheet.name}!{place}" if several else place


def _heading(sheet: Sheet, run: Run, others: Sequence[Run]) -> str:
    lines = [other.line for other in others if other.across == run.across]
    return heading_of(sheet, run.across, run.line, next(iter(run.values)), lines)


def _is_weighed(heading: str) -> bool:
    """In kilograms, the soil in a litre mould looks just like its density."""
    unit = understand(heading).unit
    return unit is not None and unit.kind != "density"


def _described(sheet: Sheet, run: Run, others: Sequence[Run]) -> str:
    first = list(run.values)[:3]
    heading = _heading(sheet, run, others)
    figures = ", ".join(text_of(sheet.rows[row][at])[:8] for row, at in map(run.spot, first))
    place = f"row {run.line + 1}" if run.across else f"column {column_letter(run.line)}"
    return f"{place}{f' {quoted(heading, 30)}' * bool(heading)} ({figures})"


def question_about(sheets: Sequence[Sheet]) -> Question | None:
    for sheet in sheets[:_MOST_SHEETS]:
        runs, found = first_runs(sheet.rows, mark_of(sheet)), []
        for dry in densities_in(runs, ()):
            if _is_weighed(_heading(sheet, dry.series.run, runs.long[:30])):
                continue
            for series in runs.beside(dry.series.run, dry.series.positions):
                water, densities = as_water(series.figures), as_density(dry.series.figures)
                if water and densities and series.positions == dry.series.positions:
                    points = first_curve(water, densities)
                    is_a_count = [w for w, _ in points] == list(range(1, len(points) + 1))
                    if could_be_soil(points, bulk_too=True) and not is_a_count:
                        found.append(
                            ((not is_hump(points), usual(densities)), series.run, dry.series.run)
                        )
        if found:
            _, *pair = min(found, key=lambda own: own[0])
            water_text, density_text = (_described(sheet, run, pair) for run in pair)
            keys = [_key(sheet, run, len(sheets) > 1) for run in pair]
            text = f"Is {water_text} the water content, and {density_text} the density?"
            return Question(keys[0], keys[1], text)
    return None


def _flag(key: str, field: str) -> str:
    return f'--column "{key}={field}"' if "!" in key else f"--column {key}={field}"


def how_to_name(sheets: Sequence[Sheet]) -> str:
    """What was found, and an example that is right for this file."""
    if question := question_about(sheets):
        is_dry = "wet" not in understand(question.text.partition(", and ")[2]).meanings
        flags = " ".join(_flag(*pair) for pair in question.answered(is_dry).items())
        other = "bulk_density, if it is the wet" if is_dry else "dry_density, if it is the dry"
        return f"{question.text} If so, give {flags}; or {other} one."
    for sheet in sheets[:_MOST_SHEETS]:
        runs = first_runs(sheet.rows, mark_of(sheet)).long
        ways = ([run for run in runs if run.across == way] for way in (False, True))
        if own := max(
            ways,
            key=lambda runs: sum(bool(_heading(sheet, run, runs)) for run in runs[:30]),
        ):
            found = listed([_described(sheet, run, own) for run in own[:30]], most=_MOST_SHOWN)
            example = _flag(_key(sheet, own[0], len(sheets) > 1), "FIELD")
            return (
                f"There are figures in {found}. Say what each is, as in {example}, where FIELD is "
                "water, dry_density, bulk_density, tin_wet or the like."
            )
    rows = [[text for cell in row if (text := text_of(cell))] for row in sheets[0].rows[:20]]
    seen = listed([quoted(text, 30) for text in max(rows, key=len)], most=8)
    return f"There is no series of figures, and the fullest row has {seen}."


def no_table(sheets: list[Sheet], schema: Schema, needs: str) -> InputError:
    """Why nothing was found: a form not yet filled in, or headings that are not understood."""
    rows = [[text for cell in row if (text := text_of(cell))] for row in sheets[0].rows[:60]]
    lone = [schema.match(row[0]) for row in rows if len(row) == 1]
    if sum(match is not None and match.field.reading for match in lone) > 2:
        return InputError("The form has headings but no readings beside them. Fill them in.")
    return InputError(
        f"No table of readings was found. It needs headings for {needs}. {how_to_name(sheets)}"
    )
