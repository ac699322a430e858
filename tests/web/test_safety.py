import pytest
from firms import visitor
from support import run

from proctorlab import InputError
from proctorlab.web import guard
from proctorlab.web.app import create_app
from proctorlab.web.sessions import LIFETIME_SECONDS, Sessions

PASSPHRASE = "sheepsfoot on clay"
TEST = {"name": "x", "bulk_density": "2", "water": "15"}


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:1", 200),
        ("[::1]:8350", 200),
        ("other.example", 400),
        ("127.0.0.1.example", 400),
        ("", 400),
    ],
)
def test_host(client, host, status):
    assert client.get("/", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:8350"}, 200),
        ({"Origin": "http://127.0.0.1:9"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_writes_from_another_site(client, headers, status):
    assert client.post("/tests/save", data=TEST, headers=headers).status_code == status


def test_uploads_are_limited_whether_or_not_they_state_their_size(client, monkeypatch):
    monkeypatch.setattr(guard, "MOST_REQUEST_BYTES", 1000)
    assert client.post("/import", files={"file": ("a.csv", b"1" * 2000)}).status_code == 413
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    assert (
        client.post("/import", content=iter([b"cells=" + b"1" * 2000]), headers=headers).status_code
        == 413
    )


def test_user_text_stays_text(client):
    text = "\"><script>alert(1)</script>' OR 1=1 --{{7*7}}"
    client.post(
        "/settings", data={"job": text + "\r\nX-Injected: 1", "units": "pcf", "revision": 1}
    )
    page = client.post(
        "/tests/save",
        data=TEST
        | {"name": text, "location": text, "lot": text, "zone": text, "bulk_density": 125},
    )
    pages = [
        page,
        *map(client.get, ("/", "/tests", "/history", "/lots")),
        client.get("/tests", params={"search": text}),
    ]
    assert all(
        "<script>alert" not in page.text and "&lt;script&gt;alert" in page.text for page in pages
    )
    assert (
        "1 to 1 of 1" in pages[-1].text
        and "default-src 'self'" in page.headers["Content-Security-Policy"]
    )
    assert '"' not in client.get("/export.json").headers["Content-Disposition"]


def test_other_addresses_need_a_passphrase(tmp_path, monkeypatch):
    monkeypatch.delenv("PROCTORLAB_PASSPHRASE", raising=False)
    assert "needs a passphrase" in run("serve", tmp_path / "a", "--host", "0.0.0.0").stderr
    assert (
        "needs a passphrase" in run("serve", tmp_path / "a", "--allow-host", "job.example").stderr
    )
    with pytest.raises(InputError, match="at least 12"):
        Sessions("short")


def test_signing_in(database):
    now = [0.0]
    client = visitor(
        create_app(database, Sessions(PASSPHRASE, lambda: now[0]), ["job.example"]),
        "http://job.example",
    )

    def sign_in(passphrase):
        return client.post(
            "/sign-in", data={"name": "Site office", "passphrase": passphrase}
        ).status_code

    assert {
        client.get(path).url.path for path in ("/", "/export.json", "/demo/", "/settings/backup")
    } == {"/sign-in"}
    assert client.post("/tests/save", data=TEST).status_code == 401
    assert [sign_in("wrong") for _ in range(6)] == [401] * 5 + [429] and sign_in(PASSPHRASE) == 429
    now[0] += 301
    assert sign_in(PASSPHRASE) == 200 and client.post("/tests/save", data=TEST).status_code == 200
    assert "<strong>Site office</strong> created" in client.get("/history").text
    now[0] += LIFETIME_SECONDS
    assert client.get("/").url.path == "/sign-in"
