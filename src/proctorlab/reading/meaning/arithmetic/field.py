"""Find a table of field tests by its working.

Field tests lie on no curve, so it takes two identities: that of the water, and that of compaction.
"""

from collections.abc import Iterator, Sequence

from proctorlab import phase
from proctorlab.numerals import Mark
from proctorlab.reading.cells.grid import Cell
from proctorlab.reading.meaning.arithmetic.figures import (
    HEAVIEST_GS,
    Figure,
    Figures,
    as_compaction,
    as_density,
    as_water,
    bulk_of,
    density_unit,
    is_beyond_chance,
    slips,
    usual,
    worked,
)
from proctorlab.reading.meaning.arithmetic.search import densities_in, searched
from proctorlab.reading.meaning.arithmetic.series import Runs, Series
from proctorlab.reading.meaning.arithmetic.weighings import Named, tins_behind


def compaction_of(dry: Figure, peak: Figure) -> Figure:
    return (dry / peak).times(100)


def field_workings_in(rows: Sequence[Sequence[Cell]], mark: Mark) -> list[list[Named]]:
    """For each table: its dry density, water content and bulk density."""
    return searched(rows, mark, _workings)


def _workings(runs: Runs) -> list[list[Named]]:
    found: list[list[Named]] = []
    for dry in densities_in(runs, found):
        beside = [
            s
            for s in runs.beside(dry.series.run, dry.series.positions)
            if s.positions == dry.series.positions
        ]
        found += list(_with_water(dry, beside, runs))[:1]
    return found


def _with_water(dry: Named, beside: list[Series], runs: Runs) -> Iterator[list[Named]]:
    ours = as_density(dry.series.figures) or ()
    bulks = [(series, own) for series in beside if (own := as_density(series.figures))]
    for shown, water in ((series, as_water(series.figures)) for series in beside):
        if (
            water
            and len(set(water)) > 2
            and phase.saturation_pct(usual(ours), usual(water), HEAVIEST_GS) < 100
        ):
            fitting = (pair for pair in bulks if slips(bulk_of, pair[1], ours, water) is not None)
            for bulk, own in fitting:
                if not is_beyond_chance(worked(bulk_of, ours, water), own, len(beside)):
                    continue
                others = [series for series in beside if series not in (shown, bulk)]
                if _has_compaction(ours, others, runs.constants(dry.series.run)) or tins_behind(
                    water, others
                ):
                    unit = density_unit(usual(bulk.figures))
                    yield [dry, Named("water", shown), Named("bulk_density", bulk, unit)]


def _has_compaction(dry: Figures, beside: list[Series], constants: list[Series]) -> bool:
    peaks = [own for series in beside if (own := as_density(series.figures))]
    peaks += [list(own) * len(dry) for series in constants if (own := as_density(series.figures))]
    shown = filter(None, (as_compaction(series.figures) for series in beside))
    return any(slips(compaction_of, own, dry, peak) is not None for own in shown for peak in peaks)
