"""The samples' job: read their sheets, classify them, and join them to their curves."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from proctorlab.api.files import FileName, first_problem, read_options
from proctorlab.disk import path_of
from proctorlab.errors import InputError
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve, analyse
from proctorlab.numerals import Mark
from proctorlab.reading.cells.source import ReadOptions, Source, files_in, from_path
from proctorlab.reading.laboratory import Held, is_no_curve, read_laboratory, with_samples
from proctorlab.reading.worksheet.read import UNREADABLE, is_unreadable
from proctorlab.sample.joining import merged
from proctorlab.sample.records import Sample
from proctorlab.sample.results import SampleResult, reduce
from proctorlab.writing.output import EXPORT_KINDS, suffix_of, write_file

_NOTHING = (
    "No sample's tests were found. A sheet needs sieves with their masses or percentages, or the "
    "trials of a limit; `proctorlab template sample` writes a blank one."
)


def load_samples(inputs: Iterable[Path | Source], options: ReadOptions) -> Held:
    """A file that gives nothing is listed as an invalid sample. Refused only if all are so."""
    held, unread = Held([], []), []
    for item in inputs:
        name = item.name if isinstance(item, Source) else str(item)
        try:
            own = read_laboratory(item if isinstance(item, Source) else from_path(item), options)
        except InputError as error:
            own, problem = Held([], []), f"{name}: {_NOTHING}" if is_no_curve(error) else str(error)
        else:
            problem = (
                own.tests[0].findings[0].message
                if own.tests and all(map(is_unreadable, own.tests))
                else ""
            )
        held.tests.extend(test for test in own.tests if not is_unreadable(test))
        held.samples.extend(own.samples)
        if problem:
            fault = Finding(UNREADABLE, "invalid", problem)
            unread.append(Sample(id=Source(name, b"").stem, source=name, findings=(fault,)))
    if not held.samples:
        raise first_problem([own.findings[0].message for own in unread] or [_NOTHING])
    samples = merged(held.samples)
    return Held(with_samples(held.tests, samples), [*samples, *unread])


def curves_by_sample(held: Held) -> dict[str, list[Curve]]:
    found: dict[str, list[Curve]] = {}
    for test in held.tests:
        if test.sample:
            found.setdefault(test.sample.id, []).append(analyse(test))
    return found


def read_samples(
    *paths: FileName,
    columns: Mapping[str, str] | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
) -> list[SampleResult]:
    """Read gradings, limits and Gs from sheets, AGS files or folders, and classify each sample."""
    files = [file for path in paths for file in files_in(path_of(path))]
    return list(
        map(reduce, load_samples(files, read_options({}, columns, decimal, encoding)).samples)
    )


def export_samples(results: Sequence[SampleResult], curves: Sequence[Curve], path: Path) -> None:
    from proctorlab.writing.ags.curves import curves_as_ags
    from proctorlab.writing.samples import sample_listings
    from proctorlab.writing.spreadsheet import as_csv, as_xlsx

    kind, listings = suffix_of(path, EXPORT_KINDS), sample_listings(results)
    if kind == "ags":
        write_file(path, curves_as_ags(curves, results))
    else:
        write_file(path, as_csv(listings[0]) if kind == "csv" else as_xlsx(listings))
