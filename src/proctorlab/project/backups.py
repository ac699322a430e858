"""Dated copies of a job, each as it stood at the end of a day on which it was changed."""

import re
import warnings
from collections.abc import Callable
from datetime import date
from pathlib import Path

from proctorlab.errors import InputError

FOLDER, MOST_KEPT = "proctorlab backups", 5


def backups_of(job: Path) -> list[Path]:
    """Oldest first."""
    dated = re.compile(rf"{re.escape(job.stem)} \d{{4}}-\d\d-\d\d{re.escape(job.suffix)}")
    folder = job.parent / FOLDER
    return sorted(own for own in folder.glob("*") if dated.fullmatch(own.name))


def keep_the_last_day(job: Path, copy_to: Callable[[Path], None]) -> None:
    """Call before a change. A backup that cannot be made must not stop the day's work."""
    if job.resolve().parent.name == FOLDER:
        raise InputError(
            f"{job.name} is a backup, and will be deleted in its turn. Nothing was changed. Copy "
            f'it out of "{FOLDER}", and work on the copy.'
        )
    try:
        day = date.fromtimestamp(job.stat().st_mtime)
        kept = job.parent / FOLDER / f"{job.stem} {day}{job.suffix}"
        if day >= date.today() or kept.exists():
            return
        copy_to(kept)
        # An old file that was put back has an old date, and its copy must not go at once.
        others = [own for own in backups_of(job) if own != kept]
        for old in others[: -(MOST_KEPT - 1)]:
            old.unlink()
    except FileNotFoundError:
        return  # The change itself will say that the job has gone.
    except (OSError, InputError) as error:
        warnings.warn(f"No backup of {job.name} was made. {error}", stacklevel=2)
