"""A project's reports and exports, as bytes."""

import sqlite3
import warnings
from collections.abc import Callable
from datetime import date
from functools import partial

from proctorlab.project import decisions, papers, queries, samples
from proctorlab.project.archive import archive_chunks
from proctorlab.project.database import Database
from proctorlab.project.revisions import settings_of
from proctorlab.project.stored import Settings
from proctorlab.reports.client_words import decision_words
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.pdf import Letterhead
from proctorlab.writing.ags.curves import curve_groups
from proctorlab.writing.ags.density import density_groups
from proctorlab.writing.ags.writer import write_ags
from proctorlab.writing.curves import curve_listings
from proctorlab.writing.field import log_listings
from proctorlab.writing.samples import sample_listings
from proctorlab.writing.spreadsheet import as_xlsx

EXPORT_KINDS = ("json", "xlsx", "ags")


def letterhead_of(settings: Settings) -> Letterhead:
    """Whatever has not been issued is a draft."""
    job = (
        ("Client", settings.client),
        ("Job number", settings.job_number),
        ("Contact", settings.contact),
        ("Site", settings.site),
        ("Contractor", settings.contractor),
    )
    return Letterhead(
        laboratory=settings.laboratory,
        logo=settings.logo,
        paper=settings.paper,
        address=settings.address,
        job=job,
        draft=True,
    )


def export(database: Database, kind: str) -> bytes:
    """Everything as JSON; or the current curves, samples and tests as xlsx or AGS4."""
    with database.reading() as db:
        if kind == "json":
            return b"".join(archive_chunks(db))
        curves, log, job = queries.curves(db), queries.issued_log(db), settings_of(db).job
        pending, results = queries.count(db, "pending"), [*samples.results_of(db).values()][::-1]
    if pending:
        message = (
            f"{pending:,} tests stand judged by a curve or a specification that has since changed, "
            "so this file's verdicts are out of date. Judge them again first."
        )
        warnings.warn(message, stacklevel=2)
    if kind == "xlsx":
        of_samples = sample_listings(results) if results else []
        return as_xlsx([*log_listings(log), *curve_listings(curves), *of_samples])
    return write_ags(job, [*curve_groups(curves, results), *density_groups(log)])


def field_pdf(database: Database, day: date | None, *, final: bool = False) -> bytes:
    with database.reading() as db:
        settings = settings_of(db)
        paper = papers.daily(db, day) if day else papers.final(db) if final else papers.summary(db)
    return paper.pdf(letterhead_of(settings))


def acknowledgements(db: sqlite3.Connection) -> dict[str, str]:
    dialect = Dialect(settings_of(db).unit.us)
    return {name: decision_words(own, dialect) for name, own in decisions.acknowledged(db).items()}


def curves_report(
    db: sqlite3.Connection, records: list[int] | None
) -> Callable[[Letterhead], bytes]:
    """Typesetting is slow, so it is left until the file has been let go."""
    from proctorlab.reports.curve_report import curve_report

    curves, job = queries.curves(db, records), settings_of(db).job
    return partial(curve_report, curves, project=job, acknowledged=acknowledgements(db))


def curves_pdf(database: Database, records: list[int] | None = None) -> bytes:
    with database.reading() as db:
        typeset, settings = curves_report(db, records), settings_of(db)
    return typeset(letterhead_of(settings))
