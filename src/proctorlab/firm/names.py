"""From a job's title to a file name that is safe on every system."""

import unicodedata

from proctorlab.disk import is_a_device
from proctorlab.errors import InputError

SUFFIX = ".proctorlab"
_LONGEST, _MOST_BYTES = 60, 150


def file_name_for(title: str) -> str:
    """Letters, digits and hyphens, without the suffix: `Ring road, 2/3` is `ring-road-2-3`."""
    plain = unicodedata.normalize("NFKC", title).lower()
    words = "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in plain).split()
    name = "-".join(words)[:_LONGEST].encode()[:_MOST_BYTES].decode(errors="ignore").strip("-")
    if not name:
        raise InputError("Enter a name, with at least one letter or digit.", field="job")
    return f"{name}-job" if is_a_device(name) else name
