"""The field page at a phone's size. The job's curve peaks at 120.0 pcf and 12 %."""

import random
import shutil
import subprocess
import time
from contextlib import ExitStack, closing
from datetime import date, datetime, timedelta

import pytest
from browsing import AUDIT, QUIET, launching, press
from jobs import SPECIFICATION, Job, curve_sheet
from PIL import Image
from playwright.sync_api import expect
from relay import Relay
from serving import serving
from support import run_json

pytestmark = pytest.mark.browser
PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
PASSPHRASE = "a long shared passphrase"


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path, ())


@pytest.fixture
def relay():
    with closing(Relay()) as relay:
        yield relay


@pytest.fixture
def phones(browser, relay):
    errors = []
    with ExitStack() as stack:

        def phone(**options):
            options = {"base_url": relay.address, **PHONE, **options}
            page = stack.enter_context(browser.new_context(**options)).new_page()
            page.on("pageerror", errors.append)
            return page

        yield phone
    assert errors == []


@pytest.fixture
def address(job, relay):
    with serving(job.path) as (_, address):
        relay.lead_to(address)
        yield address


def start(page, name="B. Ray", **boxes):
    page.goto("/field/")
    page.get_by_label("Your name").fill(name)
    for box, text in boxes.items():
        page.locator(f"#start [name={box}]").fill(text)
    press(page, "Start")
    expect(page.get_by_label("Wet density pcf")).to_be_focused()
    expect(page.locator("#state")).to_have_text("All sent")
    return page


def shoot(page, wet, water, station="1+00"):
    """The digits, and Enter three times."""
    page.keyboard.type(f"{wet}\n{water}\n{station}\n")
    expect(page.get_by_label("Wet density pcf")).to_have_value("")


def signal_returns(page, relay, address):
    relay.lead_to(address)
    page.evaluate("dispatchEvent(new Event('online'))")


def arrived(job):
    return {test["id"]: test for test in job.listed()["tests"]}


def is_sound(page):
    scrolls = page.evaluate("document.documentElement.scrollHeight > innerHeight")
    return page.evaluate(AUDIT) == [] and not scrolls


def test_fifty_tests_arrive_once_each_whatever_happens(chromium, job, relay, tmp_path):
    chance = random.Random(13)
    shots = [(f"{chance.gauss(130, 3):.1f}", f"{chance.gauss(12, 1.3):.1f}") for _ in range(50)]

    def open_browser():
        context = chromium.launch_persistent_context(
            tmp_path / "profile", base_url=relay.address, **PHONE, **launching()
        )
        return context, context.new_page()

    context, page = open_browser()
    with serving(job.path) as (_, address):
        relay.lead_to(address)
        start(page)
        page.evaluate("navigator.serviceWorker.ready.then(() => 1)")
    relay.lead_to(None)
    for number, (wet, water) in enumerate(shots, start=1):
        if number in (15, 35):
            page.keyboard.type(f"{wet}\n")
            if number == 35:
                context.close()
                context, page = open_browser()
            page.goto("/field/")
            expect(page.get_by_label("Wet density pcf")).to_have_value(wet)
            page.get_by_label("Wet density pcf").fill("")
        shoot(page, wet, water, f"{number}+00")
    expect(page.locator("#state")).to_have_text("No signal · 50 to send")
    assert is_sound(page)

    def keep_trying(until):
        deadline = time.monotonic() + 120
        while not until() and time.monotonic() < deadline:
            page.evaluate("dispatchEvent(new Event('online'))")
            page.wait_for_timeout(100)

    sent = []
    with serving(job.path) as (server, address):

        def flaky():
            sent.append(1)
            if len(sent) == 35:
                server.kill()
            return chance.random() < 0.3

        relay.loses_reply = flaky
        relay.lead_to(address)
        keep_trying(lambda: len(sent) >= 35)
    assert 5 < len(arrived(job)) < 50
    with serving(job.path) as (_, address):
        relay.lead_to(address)
        keep_trying(lambda: page.locator("#state").inner_text() == "All sent")
    context.close()

    lines = [f"{number},{wet},{water}" for number, (wet, water) in enumerate(shots, start=1)]
    log = "\n".join(["Test,Wet density (pcf),Moisture (%)", *lines])
    flags = ("--curves", tmp_path / "lab.csv", "--spec", tmp_path / "spec.toml")
    wanted = {t["id"]: t["verdict"] for t in run_json("field", "-", *flags, stdin=log)["tests"]}
    assert {name: test["verdict"] for name, test in arrived(job).items()} == wanted
    assert relay.lost > 3 and {"pass", "fail"} <= set(wanted.values())
    assert {(t["date"], t["technician"]) for t in arrived(job).values()} == {
        (str(date.today()), "B. Ray")
    }


def test_two_phones_keep_their_tests_and_each_retest_closes_its_own(phones, job, relay, address):
    one, other = start(phones()), start(phones(), "C. Wu")
    relay.lead_to(None)
    # 124 / 1.12 / 120 = 92.3 %
    for page, station in ((one, "1+00"), (other, "9+00")):
        shoot(page, 124, 12, station)
        expect(page.locator("#result")).to_contain_text("92.3 %Test 1, provisional")
    press(other, "Retest")
    expect(other.get_by_label("Station")).to_have_value("9+00")
    assert is_sound(other)
    other.keyboard.type("130\n12\n\n")
    expect(other.locator("#state")).to_contain_text("2 to send")
    other.context.set_offline(True)
    signal_returns(one, relay, address)
    expect(one.locator("#state")).to_have_text("All sent")
    other.context.set_offline(False)
    expect(other.locator("#news")).to_contain_text("Test 1 is now 1 (2)")
    expect(other.locator("#state")).to_have_text("All sent")
    assert {name: test["open"] for name, test in arrived(job).items()} == {
        "1": True,
        "1 (2)": False,
        "2": False,
    }


def test_a_verdict_that_differs_is_shown_until_it_is_seen(phones, job, relay, address):
    page = start(phones())
    relay.lead_to(None)
    shoot(page, 129, 12)
    expect(page.locator("#result .badge")).to_have_text("pass")
    job.send("lab.csv", curve_sheet(124), "--replace")
    signal_returns(page, relay, address)
    # 129 / 1.12 / 124 = 92.9 %
    expect(page.locator("#news")).to_contain_text("Test 1 is FAIL, not pass: 92.9 %")
    page.reload()
    press(page, "Seen")
    expect(page.locator("#news")).to_be_hidden()


def test_an_expired_sign_in_and_a_refusal_lose_nothing(phones, job, relay, monkeypatch):
    monkeypatch.setenv("PROCTORLAB_PASSPHRASE", PASSPHRASE)
    page = phones()

    def sign_in():
        page.get_by_label("Your name").fill("B. Ray")
        page.get_by_label("Password").fill(PASSPHRASE)
        press(page, "Sign in")
        expect(page).to_have_url(f"{relay.address}/field/")

    with serving(job.path) as (_, address):
        relay.lead_to(address)
        page.goto("/field/")
        sign_in()
        start(page)
    with serving(job.path) as (_, address):
        relay.lead_to(address)
        press(page, "More")
        page.get_by_label("Easting").fill("near the gate")
        press(page, "Done")
        page.get_by_label("Wet density pcf").focus()
        shoot(page, 129, 12)
        shoot(page, 130, 12)
        expect(page.locator("#state")).to_have_text("Signed out · 2 to send")
        press(page, "Sign in to send")
        sign_in()
        expect(page.locator("#state")).to_have_text("1 refused")
        page.locator("#state").click()
        expect(page.locator("li.refused")).to_contain_text("near the gate")
        assert page.evaluate(AUDIT) == []
        press(page, "Correct")
        press(page, "Coordinates")
        page.get_by_label("Easting").fill("")
        press(page, "Done")
        press(page, "Save")
        expect(page.locator("#state")).to_have_text("All sent")
    assert sorted(arrived(job)) == ["1", "2"]


def test_a_count_out_of_limits_holds_back_a_pass_with_no_signal(phones, job, relay, address):
    job.do("diary", "2026-01-05", "--gauge", "G1", "--density-count", 2500)
    page = start(phones())
    relay.lead_to(None)
    page.locator("#state").click()
    press(page, "Gauge and counts")
    page.get_by_label("Gauge", exact=True).fill("g1")
    page.get_by_label("Density standard count").fill("2900")
    press(page, "Start")
    expect(page.get_by_label("Wet density pcf")).to_be_focused()
    shoot(page, 129, 12)
    expect(page.locator("#result")).to_contain_text("standard count is out of limits")
    signal_returns(page, relay, address)
    expect(page.locator("#news")).to_contain_text("Test 1 is UNDECIDED")


def test_a_zone_proposes_its_last_curve(phones, job, address):
    zones = "".join(f"[zones.{name}]\n{SPECIFICATION}" for name in ("pad", "road"))
    job.send("spec.toml", zones, "--replace")
    job.send("two.csv", curve_sheet(112).replace("C1", "C2"))
    lines = "1,pad,C1,116,12\n2,road,C2,108,12"
    job.send("log.csv", f"Test,Zone,Curve,Dry density (pcf),Moisture (%)\n{lines}", "--as", "field")
    page = start(phones())
    for zone, curve in (("road", "C2: 112.0 at 12.0 %"), ("pad", "C1: 120.0 at 12.0 %")):
        page.locator("[name=zone]").select_option(zone)
        expect(page.locator("[name=curve] :checked")).to_have_text(curve)
    expect(page.get_by_label("Test no.")).to_have_value("3")


def test_a_pin_a_photo_and_a_fix_travel_in_a_file(phones, job, relay, address, tmp_path):
    Image.new("RGB", (800, 400), "ivory").save(tmp_path / "site.png")
    Image.new("RGB", (4000, 3000), "sienna").save(tmp_path / "photo.jpg")
    office = phones(base_url=address, viewport={"width": 1200, "height": 900})
    office.goto("/plan")
    office.get_by_label("A PDF, PNG or JPEG").set_input_files(tmp_path / "site.png")
    press(office, "Add the drawing")
    expect(office.locator("#left-out")).to_be_visible()
    fix = {"latitude": 51.5, "longitude": -0.12, "accuracy": 4}
    page = phones(geolocation=fix, permissions=["geolocation"])
    with page.expect_response("**/plan/drawings/*.jpg"):
        start(page)
    relay.lead_to(None)
    press(page, "More")
    page.get_by_label("Photos").set_input_files(tmp_path / "photo.jpg")
    page.get_by_label("Remark").fill("Sheepsfoot roller")
    press(page, "Take a GPS fix")
    expect(page.locator("#fix")).to_have_text("Within 4 m")
    expect(page.get_by_alt_text("Photo 1")).to_be_visible()
    press(page, "Done")
    press(page, "Pin")
    expect(page.locator("#map-said")).to_contain_text("Tap where")
    page.locator("#map canvas").tap()
    press(page, "Done")
    page.get_by_label("Wet density pcf").focus()
    shoot(page, 124, 12)
    page.locator("#state").click()
    with page.expect_download() as download:
        press(page, "Save as a file")
    download.value.save_as(tmp_path / "queue.json")

    office.goto("/import")
    office.get_by_label("Or drop a file here").set_input_files(tmp_path / "queue.json")
    expect(office.get_by_role("status")).to_have_text("1 added, 1 here already, 0 refused.")
    signal_returns(page, relay, address)
    expect(page.locator("#state")).to_have_text("All sent")
    assert [test["remarks"] for test in arrived(job).values()] == ["Sheepsfoot roller"]
    office.goto("/plan")
    expect(office.locator("[data-shown]")).to_have_attribute("data-shown", "1")
    assert office.evaluate(AUDIT) == []
    office.locator("canvas").tap()
    expect(office.get_by_text("51.500000, -0.120000, within 4 m")).to_be_visible()
    office.wait_for_load_state()
    assert office.get_by_alt_text("Photo 1").evaluate("image => image.naturalWidth") == 1600


def test_over_plain_http_the_queue_works_in_an_open_tab(chromium, job, relay, monkeypatch):
    monkeypatch.setenv("PROCTORLAB_PASSPHRASE", PASSPHRASE)
    # A name that is not loopback's own, though it leads there, is no secure context.
    options = launching() | {"args": [*QUIET, "--host-resolver-rules=MAP site.test 127.0.0.1"]}
    with (
        serving(job.path, flags=("--allow-host", "site.test")) as (_, address),
        chromium.launch(**options) as browser,
    ):
        relay.lead_to(address)
        page = browser.new_page(base_url=relay.address.replace("127.0.0.1", "site.test"), **PHONE)
        page.goto("/field/")
        page.get_by_label("Your name").fill("B. Ray")
        page.get_by_label("Password").fill(PASSPHRASE)
        press(page, "Sign in")
        expect(page.get_by_text("No HTTPS")).to_be_visible()
        start(page)
        relay.lead_to(None)
        shoot(page, 129, 12)
        expect(page.locator("#state")).to_have_text("No signal · 1 to send")
        assert is_sound(page)
        signal_returns(page, relay, address)
        expect(page.locator("#state")).to_have_text("All sent")
    assert list(arrived(job)) == ["1"]


@pytest.mark.skipif(not shutil.which("openssl"), reason="It makes the certificate")
def test_it_is_served_over_https(phones, job, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run([*making, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    with serving(job.path, flags=("--certificate", certificate, "--key", key)) as (_, address):
        assert address.startswith("https://")
        page = start(phones(base_url=address, ignore_https_errors=True))
        shoot(page, 129, 12)
        expect(page.locator("#result")).to_contain_text("Dry 115.2 pcf at 12.0 %")


def test_two_tabs_never_save_one_test_over_another(phones, job, relay, address):
    one = start(phones())
    one.keyboard.type("129\n")
    other = one.context.new_page()
    other.goto("/field/")
    expect(other.get_by_label("Wet density pcf")).to_have_value("129")
    one.keyboard.type("12\n1+00\n")
    expect(other.get_by_label("Wet density pcf")).to_have_value("")
    other.get_by_label("Wet density pcf").focus()
    shoot(other, 124, 12)
    expect(other.locator("#result")).to_contain_text("Dry 110.7 pcf at 12.0 %")
    assert [test["verdict"] for test in arrived(job).values()] == ["pass", "fail"]


def test_a_retest_left_overnight_is_of_the_day_that_it_is_made(phones, job, address):
    page = start(phones())
    shoot(page, 124, 12)
    expect(page.locator("#state")).to_have_text("All sent")
    press(page, "Retest")
    page.clock.set_system_time(tomorrow := datetime.now() + timedelta(1))
    page.reload()
    press(page, "Start")
    expect(page.get_by_label("Wet density pcf")).to_be_focused()
    page.keyboard.type("130\n12\n\n")
    expect(page.locator("#result")).to_contain_text("Dry 116.1 pcf at")
    assert [arrived(job)["2"][key] for key in ("date", "retest_of")] == [str(tomorrow.date()), "1"]


def test_what_was_being_typed_waits_while_a_retest_is_made(phones, address):
    page = start(phones())
    shoot(page, 124, 12)
    page.keyboard.type("131")
    page.locator("#state").click()
    page.locator("#failures").get_by_role("button", name="Retest").click()
    expect(page.get_by_label("Wet density pcf")).to_have_value("")
    press(page, "Cancel")
    expect(page.get_by_label("Wet density pcf")).to_have_value("131")


def test_one_gauges_counts_never_go_in_as_anothers(phones, address):
    page = start(phones(), gauge="G1", density="2500")
    for gauge, shown, typed in (("G2", "", "3000"), ("G1", "2500", "2500")):
        page.locator("#state").click()
        press(page, "Gauge and counts")
        page.get_by_label("Gauge", exact=True).fill(gauge)
        expect(page.get_by_label("Density standard count")).to_have_value(shown)
        page.get_by_label("Density standard count").fill(typed)
        press(page, "Start")
        expect(page.get_by_label("Wet density pcf")).to_be_focused()
