"""Every route, tried by every role."""

import re
from importlib import import_module
from pathlib import Path

import pytest
from firms import NAMES, PASSPHRASE, add_people, signed_in, visitor
from support import EXAMPLES

from proctorlab.project.database import Database
from proctorlab.project.revisions import SPECIFICATION, revision_of
from proctorlab.web import pages, rights
from proctorlab.web.app import JOB_PAGES, create_app, create_firm_app
from proctorlab.web.sessions import Sessions

MODULES = [
    import_module(f"proctorlab.web.pages.{file.stem}")
    for file in sorted(Path(pages.__file__).parent.glob("[a-z]*.py"))
]
ROUTES = [
    (method, route.path, module in JOB_PAGES)
    for module in MODULES
    for route in module.router.routes
    for method in route.methods
]

# Written out again, so that a slip in the table cannot pass for the rule.
OPEN_TO_ALL = {"GET /sign-in", "POST /sign-in"}
FOR_CLIENTS = OPEN_TO_ALL | {"GET /jobs", "GET /account", "POST /account", "POST /sign-out"}
FOR_CLIENTS_OF_THE_JOB = {
    "GET /",
    "GET /reports",
    "POST /reports",
    "GET /reports/{number}/{revision}.pdf",
}
FOR_ENGINEERS = re.compile(
    r"\w+ /(firm.*|start|restore|specification/zone)"
    r"|POST /(rejudge|settings.*|decide.*|reports/issue)|GET /settings/backup"
)


@pytest.fixture
def app(folder):
    add_people(folder)
    return create_firm_app(folder, Sessions(PASSPHRASE), root_job="ring-road")


def is_allowed(role, route, root):
    if role == "client":
        is_own = route in FOR_CLIENTS_OF_THE_JOB and root in ("", "/jobs/ring-road")
        return route in FOR_CLIENTS or is_own
    if role == "no one":
        return route in OPEN_TO_ALL
    return role == "engineer" or not FOR_ENGINEERS.fullmatch(route)


def is_refusal(page):
    return (
        page.status_code == 403
        or "There is no such job" in page.text
        or "sign in in another tab" in page.text
        or page.headers.get("location", "").partition("?")[0] == "/sign-in"
    )


def test_the_table_lists_every_route_and_no_other():
    assert set(rights.RIGHTS) - {("GET", "/export.json")} == {route[:2] for route in ROUTES}


@pytest.mark.parametrize("role", ["no one", "client", "technician", "passphrase", "engineer"])
def test_every_route_for_each_role(app, folder, role):
    if role == "passphrase":
        client = signed_in(app, "Site office", PASSPHRASE)
    else:
        client = visitor(app) if role == "no one" else signed_in(app, NAMES[role])
    before = {path: path.read_bytes() for path in folder.iterdir()}
    for method, path, of_a_job in ROUTES:
        for root in ("", "/jobs/ring-road", "/jobs/quarry", "/demo") if of_a_job else ("",):
            if path != "/sign-out":
                address = root + re.sub(r"{\w+}", "9999", path)
                page = client.request(method, address, follow_redirects=False)
                assert page.status_code < 500, address
                assert is_refusal(page) != is_allowed(role, f"{method} {path}", root), address
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert client.post("/sign-out").status_code == (401 if role == "no one" else 200)
    assert client.get("/jobs").url.path == "/sign-in"


def test_a_route_that_is_not_listed_is_refused_even_at_ones_own_computer(office, monkeypatch):
    monkeypatch.delitem(rights.RIGHTS, ("GET", "/lots"))
    assert office.get("/jobs/quarry/lots").status_code == 403


def test_only_an_engineer_takes_the_archive(app):
    technician, engineer = (signed_in(app, NAMES[role]) for role in ("technician", "engineer"))
    assert technician.get("/jobs/quarry/export.xlsx").status_code == 200
    assert technician.get("/jobs/quarry/export.json").status_code == 403
    assert "revisions" in engineer.get("/jobs/quarry/export.json").json()


@pytest.mark.parametrize(
    ("role", "status", "revision"), [("technician", 403, 1), ("engineer", 200, 2)]
)
def test_importing_a_specification_is_editing_it(app, folder, role, status, revision):
    client, file = signed_in(app, NAMES[role]), EXAMPLES / "specification.toml"
    page = client.post("/jobs/quarry/import", files={"file": (file.name, file.read_bytes())})
    assert ("Save to the job" in page.text) == (role == "engineer")
    assert client.post(page.url, data={"action": "save"}).status_code == status
    with Database.open(folder / "quarry.proctorlab").reading() as db:
        assert revision_of(db, SPECIFICATION).revision == revision


def test_a_technician_is_shown_no_link_that_would_refuse(app):
    client, waiting, seen = signed_in(app, NAMES["technician"]), {"/jobs"}, set()
    while waiting:
        seen.add(re.sub(r"\d+", "0", path := waiting.pop()))
        page = client.get(path)
        assert page.status_code == 200, path
        links = re.findall(r'href="(/[^"#?.]*|[^"]*\.json)["?]', page.text)
        waiting |= {link for link in links if not re.search("demo|calculators/", link)}
        waiting = {link for link in waiting if re.sub(r"\d+", "0", link) not in seen}
    assert "/jobs/quarry/settings" in seen


def test_a_client_learns_nothing_of_other_jobs(app):
    client = signed_in(app, NAMES["client"])
    assert client.get("/", follow_redirects=False).headers["location"] == "/jobs/ring-road/reports"
    listing = client.get("/jobs").text
    assert "Demonstration job (made" in listing
    assert not re.search('quarry|/demo|open failure|"/firm|/start', listing, re.I)
    for path in ("/", "/tests", "/settings/backup"):
        there, missing = (client.get(f"/jobs/{job}{path}") for job in ("quarry", "nothing"))
        assert (there.status_code, there.text) == (404, missing.text)


@pytest.mark.parametrize(("job", "first"), [("ring-road", "/reports"), ("quarry", "/account")])
def test_a_clients_first_page_where_one_job_is_served(app, folder, job, first):
    one = create_app(Database.open(folder / f"{job}.proctorlab"), Sessions())
    page = signed_in(one, NAMES["client"]).get("/", follow_redirects=False)
    assert page.headers["location"] == first
