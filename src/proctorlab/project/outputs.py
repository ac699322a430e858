"""A project's reports and exports, as bytes."""

import warnings
from datetime import date

from proctorlab.project import queries
from proctorlab.project.archive import archive_chunks
from proctorlab.project.database import Database
from proctorlab.project.revisions import settings_of
from proctorlab.project.stored import Settings
from proctorlab.reports.pdf import Letterhead
from proctorlab.writing.ags.curves import curve_groups
from proctorlab.writing.ags.density import density_groups
from proctorlab.writing.ags.writer import write_ags
from proctorlab.writing.curves import curve_listings
from proctorlab.writing.field import log_listings
from proctorlab.writing.spreadsheet import as_xlsx

EXPORT_KINDS = ("json", "xlsx", "ags")


def letterhead_of(settings: Settings) -> Letterhead:
    return Letterhead(laboratory=settings.laboratory, logo=settings.logo, paper=settings.paper)


def export(database: Database, kind: str) -> bytes:
    """Everything as JSON; or the current curves and tests as xlsx or AGS4."""
    with database.reading() as db:
        if kind == "json":
            return b"".join(archive_chunks(db))
        curves, log, job = queries.curves(db), queries.issued_log(db), settings_of(db).job
        pending = queries.count(db, "pending")
    if kind == "xlsx":
        return as_xlsx([*log_listings(log), *curve_listings(curves)])
    if pending:
        message = (
            f"{pending:,} tests stand judged by a curve or a specification that has since changed, "
            "so this file's curves and verdicts disagree. Judge them again first."
        )
        warnings.warn(message, stacklevel=2)
    return write_ags(job, [*curve_groups(curves), *density_groups(log)])


def field_pdf(database: Database, day: date | None) -> bytes:
    from proctorlab.reports.field_report import field_report

    with database.reading() as db:
        log, settings = queries.issued_log(db), settings_of(db)
    return field_report(log, letterhead_of(settings), project=settings.job, day=day)


def curves_pdf(database: Database, records: list[int] | None = None) -> bytes:
    from proctorlab.reports.curve_report import curve_report

    with database.reading() as db:
        curves, settings = queries.curves(db, records), settings_of(db)
    return curve_report(curves, letterhead_of(settings), project=settings.job)
