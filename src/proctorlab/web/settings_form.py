"""The boxes that a job's settings share with the firm's details and with a new job."""

from proctorlab.reports.pdf import Paper, check_logo
from proctorlab.units import units_of
from proctorlab.web.forms import Box, Form

UNITS = tuple((unit.symbol, unit.symbol) for unit in units_of("density") if unit.symbol != "N/m³")
PAPERS: dict[str, Paper] = {"a4": "a4", "letter": "letter"}
PAPER = Box(
    "paper", "Paper", choices=(("", "To suit the units"), ("a4", "A4"), ("letter", "Letter"))
)
ABOUT_THE_JOB = (
    Box("job_number", "Job number"),
    Box("site", "Site"),
    Box("client", "Client"),
    Box("contact", "Client's contact"),
    Box("contractor", "Contractor"),
)


def logo_from(form: Form, before: bytes | None) -> bytes | None:
    if "logo" not in form.files:
        return None if form["no_logo"] else before
    check_logo(form.files["logo"].data)
    return form.files["logo"].data
