"""The laboratory job: read tests, review them, report them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from proctorlab.api.files import FileName, first_problem, letterhead, read_options
from proctorlab.disk import path_of
from proctorlab.errors import InputError, listed, quoted
from proctorlab.findings import Finding
from proctorlab.lab.curve import Curve, analyse
from proctorlab.lab.efforts import compare_by_sample, compare_efforts
from proctorlab.lab.fits import FitName
from proctorlab.lab.records import CompactionTest
from proctorlab.lab.review.subject import Rules
from proctorlab.numerals import Mark
from proctorlab.reading.cells.source import ReadOptions, Source, files_in, from_path
from proctorlab.reading.laboratory import Held, read_laboratory, with_samples
from proctorlab.reading.worksheet.reader import is_unreadable, unreadable
from proctorlab.sample.joining import merged
from proctorlab.sample.records import Sample
from proctorlab.units import unit_named
from proctorlab.writing.output import EXPORT_KINDS, suffix_of, write_file

if TYPE_CHECKING:
    from proctorlab.reports.figure import Chart
    from proctorlab.reports.pdf import Paper


def load_tests(inputs: Iterable[Path | Source], options: ReadOptions) -> list[CompactionTest]:
    """The tests in several files, each with its own id. Refused only if none can be read."""
    held = load_laboratory(inputs, options)
    if not held.tests:
        raise InputError(
            f"{held.samples[0].source}: It holds a sample's tests, but no compaction test was "
            "found. Use `proctorlab sample`."
        )
    return held.tests


def load_laboratory(inputs: Iterable[Path | Source], options: ReadOptions) -> Held:
    """With the samples among them, each joined to its curves."""
    tests, samples = list[CompactionTest](), list[Sample]()
    for item in inputs:
        name = item.name if isinstance(item, Source) else str(item)
        try:
            source = item if isinstance(item, Source) else from_path(item)
            own = read_laboratory(source, options, every_sample=False)
        except InputError as error:
            own = Held([unreadable(Source(name, b"").stem, name, str(error))], [])
        tests += own.tests
        samples += own.samples
    if (tests or not samples) and all(map(is_unreadable, tests)):
        raise first_problem([test.findings[0].message for test in tests])
    tests = with_samples(tests, samples := merged(samples))
    seen: Counter[str] = Counter()
    for index, test in enumerate(tests):
        seen[test.id] += 1
        if seen[test.id] > 1:
            note = Finding("same-name", "note", f"Another test is also called {quoted(test.id)}.")
            tests[index] = replace(
                test, id=f"{test.id} ({seen[test.id]})", findings=(*test.findings, note)
            )
    return Held(tests, samples)


class _HasId(Protocol):
    @property
    def id(self) -> str: ...


_Named = TypeVar("_Named", bound=_HasId)


def choose(tests: Sequence[_Named], names: Sequence[str], kind: str = "test") -> list[_Named]:
    """Those with these ids. The first words of an id will do, if no other has them."""
    ids, chosen = dict.fromkeys(test.id for test in tests), set()
    for name in names:
        matches = [name] if name in ids else [i for i in ids if i.startswith(f"{name} ")]
        if len(matches) != 1:
            there_are = listed([quoted(i) for i in (matches or list(ids))[:50]])
            raise InputError(f"There is no {kind} {quoted(name)}. There are {there_are}.")
        chosen.add(matches[0])
    return [test for test in tests if test.id in chosen]


def leave_out(test: CompactionTest, labels: Sequence[str]) -> CompactionTest:
    own = [specimen.label or str(number) for number, specimen in enumerate(test.specimens, start=1)]
    for label in set(labels) - set(own):
        raise InputError(f"{test.id} has no point {quoted(label)}. Its points are {listed(own)}.")
    specimens = [
        replace(s, left_out=True) if label in labels else s
        for label, s in zip(own, test.specimens, strict=True)
    ]
    return replace(test, specimens=tuple(specimens))


def analyse_all(
    tests: Iterable[CompactionTest],
    *,
    fit: FitName | None,
    units: str | None,
    rules: Rules,
    share_pct: float,
    same_soil: bool,
) -> list[Curve]:
    changes: dict[str, Any] = {"fit": fit} if fit else {}
    changes |= {"density_unit": unit_named(units, "density").symbol} if units else {}
    curves = [
        analyse(replace(t, **changes) if changes else t, rules=rules, share_pct=share_pct)
        for t in tests
    ]
    return compare_efforts(curves) if same_soil else compare_by_sample(curves)


def read_curves(
    *paths: FileName,
    fit: FitName | None = None,
    rules: Rules = "general",
    units: str | None = None,
    share_pct: float = 95.0,
    same_soil: bool = False,
    columns: Mapping[str, str] | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
    layout: FileName | None = None,
    **details: str | float,
) -> list[Curve]:
    """Read worksheets, AGS files or folders of them, and review every test.

    `details` supply or replace what the files say, as the command's flags do: `gs=2.70`,
    `method="d698-a"`, `mould_volume="944 cm3"`. A test that cannot be read comes back as an
    invalid curve; `InputError` is raised only if none can be.
    """
    options = read_options(details, columns, decimal, encoding, None, layout)
    tests = load_tests([file for path in paths for file in files_in(path_of(path))], options)
    return analyse_all(
        tests, fit=fit, units=units, rules=rules, share_pct=share_pct, same_soil=same_soil
    )


def _several(curves: Curve | Sequence[Curve]) -> Sequence[Curve]:
    return [curves] if isinstance(curves, Curve) else curves


def chart(
    curves: Curve | Sequence[Curve],
    *,
    saturation_lines: Sequence[float] = (),
    air_void_lines: Sequence[float] = (),
) -> "Chart":
    """The chart of one curve or several. A notebook shows it; `.save("a.png")` writes it."""
    from proctorlab.reports.curve_chart import curve_chart

    return curve_chart(
        _several(curves), saturation_lines=saturation_lines, air_void_lines=air_void_lines
    )


def write_report(
    curves: Curve | Sequence[Curve],
    path: FileName,
    *,
    laboratory: str = "",
    logo: FileName | None = None,
    paper: "Paper | None" = None,
    saturation_lines: Sequence[float] = (),
    air_void_lines: Sequence[float] = (),
    same_soil: bool = False,
    progress: Callable[[], None] = lambda: None,
) -> None:
    """Write a PDF with a page to each test. `progress` is called after each."""
    from proctorlab.reports.curve_report import curve_report

    suffix_of(path_of(path), ("pdf",))
    pdf = curve_report(
        _several(curves),
        letterhead(laboratory, logo, paper),
        saturation_lines=saturation_lines,
        air_void_lines=air_void_lines,
        same_soil=same_soil,
        progress=progress,
    )
    write_file(path_of(path), pdf)


def export_curves(curves: Curve | Sequence[Curve], path: FileName) -> None:
    """Write a summary as CSV; with the points and findings as xlsx; or AGS4. The name decides."""
    from proctorlab.writing.ags.curves import curves_as_ags
    from proctorlab.writing.curves import curve_listings
    from proctorlab.writing.spreadsheet import as_csv, as_xlsx

    kind = suffix_of(path_of(path), EXPORT_KINDS)
    if kind == "ags":
        data = curves_as_ags(_several(curves))
    else:
        listings = curve_listings(_several(curves))
        data = as_csv(listings[0]) if kind == "csv" else as_xlsx(listings)
    write_file(path_of(path), data)
