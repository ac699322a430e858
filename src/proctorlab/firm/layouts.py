"""Layouts that one job has learned and the firm's other jobs can use."""

from collections.abc import Container, Iterable
from dataclasses import replace
from itertools import count

from proctorlab.errors import InputError
from proctorlab.firm.records import Firm
from proctorlab.project.stored import Settings
from proctorlab.reading.cells.source import ReadOptions, Source
from proctorlab.reading.layouts.fitting import first_to_fit
from proctorlab.reading.layouts.record import read_layout
from proctorlab.reading.sheet_maps import sheets_in


def free_name(stem: str, taken: Container[str]) -> str:
    names = (f"{stem[:100]}{f' ({n})' * (n > 1)}" for n in count(1))
    return next(name for name in names if name not in taken)


def with_layouts(firm: Firm, layouts: Iterable[Source]) -> Firm:
    """Two jobs may have given one name to different forms, so none takes another's place."""
    known = dict(firm.layouts)
    for layout in layouts:
        if (text := layout.data.decode()) not in known.values():
            known[free_name(layout.name, known)] = text
    return replace(firm, layouts=known)


def without_layout(firm: Firm, text: str | None) -> Firm:
    return replace(firm, layouts={n: own for n, own in firm.layouts.items() if own != text})


def _is_usable(layout: Source) -> bool:
    try:
        read_layout(layout)
    except InputError:
        return False
    return True


def borrowed_for(source: Source, job: Settings, firm: Firm) -> tuple[Source, ...]:
    """For each sheet that the job has no layout for, the newest of the firm's that fits."""
    own, usable = job.layouts or {}, list(filter(_is_usable, job.remembered))
    others = [
        layout
        for name, text in reversed(firm.layouts.items())
        if text not in own.values() and _is_usable(layout := Source(name, text.encode()))
    ]
    found: dict[str, bytes] = {}
    for sheet in sheets_in(source, ReadOptions()) if others else ():
        fitting = None if first_to_fit([sheet], usable) else first_to_fit([sheet], others)
        if fitting and fitting.data not in found.values():
            found[free_name(fitting.name, {*own, *found})] = fitting.data
    return tuple(Source(name, data) for name, data in found.items())
