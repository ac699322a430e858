"""Which job an address belongs to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from urllib.parse import quote

from proctorlab.firm.folder import Folder
from proctorlab.project.database import Database

DEMONSTRATION = "/demo"


@dataclass(frozen=True, slots=True)
class Site:
    database: Callable[[], Database]
    root: str = ""
    """What its addresses start with."""
    folder: Folder | None = None
    """None for the demonstration, which neither sees nor changes what is the firm's."""
    job: str = ""
    """Its name in the folder."""

    @classmethod
    def of(cls, folder: Folder, job: str, root: str | None = None) -> "Site":
        """Nothing is opened until a page asks, which is after its rights are checked."""
        return cls(partial(folder.open, job), root_of(job) if root is None else root, folder, job)


def root_of(job: str) -> str:
    return f"/jobs/{quote(job, safe='')}"
