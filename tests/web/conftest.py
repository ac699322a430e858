import pytest
from browsing import launching
from firms import visitor
from playwright.sync_api import sync_playwright

from proctorlab.firm import passwords
from proctorlab.project.creating import create, create_demonstration
from proctorlab.project.stored import Settings
from proctorlab.web.app import create_app, create_firm_app


@pytest.fixture
def database(tmp_path):
    return create_demonstration(tmp_path / "job.proctorlab")


@pytest.fixture
def client(database):
    return visitor(create_app(database))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A firm with the demonstration's data in one job, and an empty job."""
    monkeypatch.setattr(passwords, "COST", (16, 1, 1))
    folder = tmp_path / "firm"
    create_demonstration(folder / "ring-road.proctorlab")
    create(folder / "quarry.proctorlab", Settings(job="Hilltop quarry", units="pcf"), "test")
    return folder


@pytest.fixture
def office(folder):
    """One person at their own computer."""
    return visitor(create_firm_app(folder))


@pytest.fixture(scope="module")
def chromium():
    launching()  # With no browser, skip before Playwright's own driver is started.
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="module")
def browser(chromium):
    return chromium.launch(**launching())
