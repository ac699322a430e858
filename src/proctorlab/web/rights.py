"""Who may use each route. A route that is not listed here is refused to everyone."""

from typing import Literal

from fastapi import Request

from proctorlab.errors import InputError
from proctorlab.firm.folder import NoSuchJobError
from proctorlab.web.sessions import User
from proctorlab.web.sites import Site, root_of

Level = Literal["anyone", "signed-in", "client", "technician", "engineer"]
"""Each has the rights of those before it. `client` holds only in a job granted to the account."""

_ORDER: tuple[Level, ...] = ("anyone", "signed-in", "client", "technician", "engineer")
CLIENTS_PAGE = "/reports"

RIGHTS: dict[tuple[str, str], Level] = {
    # The firm's pages, which are at the root only.
    ("GET", "/sign-in"): "anyone",
    ("POST", "/sign-in"): "anyone",
    ("POST", "/sign-out"): "signed-in",
    ("GET", "/account"): "signed-in",
    ("POST", "/account"): "signed-in",
    ("GET", "/jobs"): "signed-in",
    ("GET", "/start"): "engineer",
    ("POST", "/start"): "engineer",
    ("GET", "/restore"): "engineer",
    ("POST", "/restore"): "engineer",
    ("GET", "/firm"): "engineer",
    ("POST", "/firm"): "engineer",
    ("GET", "/firm/people"): "engineer",
    ("POST", "/firm/people"): "engineer",
    ("GET", "/firm/gauges"): "engineer",
    ("POST", "/firm/gauges"): "engineer",
    ("GET", "/firm/moulds"): "engineer",
    ("POST", "/firm/moulds"): "engineer",
    ("GET", "/firm/layouts"): "engineer",
    ("POST", "/firm/layouts"): "engineer",
    # A job's pages, wherever the job is.
    ("GET", "/"): "technician",
    ("GET", "/trend.svg"): "technician",
    ("GET", "/plan.svg"): "technician",
    ("GET", "/lots"): "technician",
    ("GET", "/report.pdf"): "technician",
    ("GET", "/export.{kind}"): "technician",
    ("GET", "/export.json"): "engineer",  # One address of a route may ask for more than the rest.
    ("GET", "/import"): "technician",
    ("POST", "/import"): "technician",
    ("GET", "/import/{key}"): "technician",
    ("POST", "/import/{key}"): "technician",  # The page asks for more if it is a specification.
    ("GET", "/curves"): "technician",
    ("GET", "/curves/compare"): "technician",
    ("GET", "/curves/copy"): "technician",
    ("POST", "/curves/copy"): "technician",
    ("GET", "/curves/new"): "technician",
    ("GET", "/curves/outside"): "technician",
    ("POST", "/curves/outside"): "technician",
    ("GET", "/curves/outside/{record}"): "technician",
    ("GET", "/curves/report.pdf"): "technician",
    ("POST", "/curves/preview"): "technician",
    ("POST", "/curves/save"): "technician",
    ("GET", "/curves/{record}"): "technician",
    ("GET", "/curves/{record}/report.pdf"): "technician",
    ("GET", "/samples"): "technician",
    ("GET", "/samples/new"): "technician",
    ("POST", "/samples/preview"): "technician",
    ("POST", "/samples/save"): "technician",
    ("GET", "/samples/{record}"): "technician",
    ("GET", "/samples/{record}/report.pdf"): "technician",
    ("GET", "/tests"): "technician",
    ("GET", "/tests/new"): "technician",
    ("POST", "/tests/preview"): "technician",
    ("POST", "/tests/readings"): "technician",
    ("POST", "/tests/save"): "technician",
    ("GET", "/tests/{record}"): "technician",
    ("GET", "/tests/{record}/edit"): "technician",
    ("POST", "/tests/{record}/marks"): "technician",
    ("GET", "/tests/{record}/photos/{key}.jpg"): "technician",
    ("GET", "/phone"): "technician",
    ("GET", "/field/"): "technician",
    ("GET", "/field/worker.js"): "technician",
    ("GET", "/field/manifest.json"): "technician",
    ("GET", "/field/pack.json"): "technician",
    ("POST", "/field/entries"): "technician",
    ("GET", "/plan"): "technician",
    ("GET", "/plan/lifts.svg"): "technician",
    ("GET", "/plan/pins.json"): "technician",
    ("POST", "/plan/drawings"): "technician",
    ("GET", "/plan/drawings/{record}.jpg"): "technician",
    ("GET", "/plan/drawings/{record}"): "technician",
    ("POST", "/plan/drawings/{record}"): "technician",
    ("GET", "/rejudge"): "technician",
    ("POST", "/rejudge"): "engineer",
    ("POST", "/tests/edit"): "technician",
    ("POST", "/decide/{record}"): "engineer",
    ("GET", "/days"): "technician",
    ("GET", "/days/{day}"): "technician",
    ("POST", "/days/{day}"): "technician",
    ("GET", "/review"): "technician",
    ("GET", "/review/final"): "technician",
    ("GET", "/review/final.pdf"): "technician",
    ("GET", "/review/curves/{record}"): "technician",
    ("GET", "/reports"): "client",
    ("POST", "/reports"): "client",  # It only checks a PDF.
    ("GET", "/reports/{number}/{revision}.pdf"): "client",
    ("POST", "/reports/issue"): "engineer",
    ("GET", "/specification"): "technician",
    ("GET", "/specification/check"): "technician",
    ("GET", "/specification/zone"): "engineer",
    ("POST", "/specification/zone"): "engineer",
    ("GET", "/calculators"): "technician",
    ("GET", "/calculators/{name}"): "technician",
    ("GET", "/history"): "technician",
    ("POST", "/history/{record}"): "technician",
    ("GET", "/settings"): "technician",
    ("POST", "/settings"): "engineer",
    ("GET", "/settings/backup"): "engineer",
    ("GET", "/settings/layout"): "technician",
    ("POST", "/settings/layout"): "engineer",
}

_REFUSALS: dict[Level, str] = {
    "technician": "Your account can only read issued reports.",
    "engineer": "Only an engineer can do this. Nothing was changed.",
}


class ForbiddenError(InputError):
    """The user's role does not allow it."""


class Elsewhere(Exception):
    """Not a refusal: this user's first page is another."""

    def __init__(self, address: str) -> None:
        self.address = address


def may(user: User | None, level: Level) -> bool:
    return _ORDER.index(user.role if user else "anyone") >= _ORDER.index(level)


def may_open(user: User | None, path: str) -> bool:
    """Whether to show a link to this route."""
    return ("GET", path) in RIGHTS and may(user, RIGHTS["GET", path])


def may_see(user: User, job: str) -> bool:
    return user.role != "client" or (user.account is not None and job in user.account.jobs)


def require(user: User | None, level: Level) -> None:
    if not may(user, level):
        role: Level = "technician" if user and user.role == "client" else level
        raise ForbiddenError(_REFUSALS.get(role, "Sign in first."))


def _first_page(user: User, site: Site) -> str:
    """A client never sees an overview."""
    if site.root or site.folder is None:
        return site.root + CLIENTS_PAGE
    granted = [job for job in site.folder.names() if may_see(user, job)]
    if not site.folder.has_many:
        return CLIENTS_PAGE if granted else "/account"
    return root_of(granted[0]) + CLIENTS_PAGE if len(granted) == 1 else "/jobs"


def check(request: Request) -> None:
    """Runs before every route, and so before a form is read or a job is opened."""
    user: User | None = request.scope["user"]
    site: Site = request.scope["site"]
    route = request.scope["route"]
    level = RIGHTS.get((request.method, route.path))
    if level is None:
        raise ForbiddenError("No one has been given the right to use this page.")
    if user and user.role == "client" and level not in ("anyone", "signed-in"):
        is_first_page = (request.method, route.path) == ("GET", "/")
        # The same answer as for a job that does not exist, so that names cannot be tried out.
        if not may_see(user, site.job) and (site.root or not is_first_page):
            raise NoSuchJobError
        if is_first_page:
            raise Elsewhere(_first_page(user, site))
    require(user, level)
    address = route.path_format.format_map(request.path_params)
    require(user, RIGHTS.get((request.method, address), level))
