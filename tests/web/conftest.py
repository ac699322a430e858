import pytest
from starlette.testclient import TestClient

from proctorlab.project.creating import create_demonstration
from proctorlab.web.app import create_app


@pytest.fixture
def database(tmp_path):
    return create_demonstration(tmp_path / "job.proctorlab")


@pytest.fixture
def client(database):
    return TestClient(create_app(database), base_url="http://127.0.0.1:8350")
