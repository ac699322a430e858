"""The main paths, in real Chromium."""

import re

import pytest
from browsing import AUDIT, press
from firms import NAMES, PASSWORD, add_people
from playwright.sync_api import expect
from serving import serving
from support import EXAMPLES, pdf_pages

pytestmark = pytest.mark.browser

CELLS = (
    "Sample\tClay 1\nWater content (%)\tDry density "
    "(Mg/m3)\n10\t1.70\n12\t1.80\n14\t1.85\n16\t1.80\n18\t1.70\n"
)


@pytest.fixture
def page(browser, tmp_path):
    with serving(tmp_path / "job.proctorlab") as (_, address):
        context = browser.new_context(
            base_url=address, permissions=["clipboard-read", "clipboard-write"]
        )
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        yield page
        context.close()
        assert errors == []


def paste(page, box, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    box.focus()
    page.keyboard.press("Control+V")


def test_paste_curve_save_field_test_failure_retest_report(page):
    page.goto("/")
    paste(page, page.get_by_label("Paste cells"), CELLS)
    expect(page.get_by_text("1.850 Mg/m³")).to_be_visible()
    press(page, "Save to the job")
    expect(page.get_by_role("status")).to_have_text("Added 1 curve.")
    press(page, "Specification")
    press(page, "Add a zone")
    page.get_by_label("Minimum relative compaction").fill("95")
    press(page, "Save")

    page.set_viewport_size({"width": 390, "height": 800})
    press(page, "Field tests")
    press(page, "New field test")
    page.get_by_label("Wet density Mg/m³", exact=True).fill("1.938")
    page.get_by_label("Water content %", exact=True).fill("14")
    # 1.938/1.14 = 1.70, which is 91.9 % of 1.85.
    expect(page.locator("#live")).to_contain_text("91.9")
    expect(page.locator("#live")).to_contain_text("Roll again")
    page.get_by_label("Station").fill("0+120")
    press(page, "Save the test")
    press(page, "Overview")
    expect(page.get_by_role("heading", name="1 open failure")).to_be_visible()

    press(page, "Retest 1")
    expect(page.get_by_label("Station")).to_have_value("0+120")
    page.get_by_label("Method").select_option("core-cutter")
    for label, text in (
        ("Cutter and soil", "3052"),
        ("Empty cutter", "1000"),
        ("Volume of the cutter", "1000"),
    ):
        page.get_by_label(label).fill(text)
    page.get_by_label("Water content %", exact=True).fill("14")
    expect(page.locator("#live")).to_contain_text("97.3")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    press(page, "Overview")
    expect(page.get_by_role("heading", name="No open failures")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Summary PDF")
    assert "Closed by retest 2" in pdf_pages(download.value.path())[0]


def test_a_day_is_issued_corrected_and_revised(page, tmp_path):
    page.goto("/demo/review")
    page.get_by_role("link", name=re.compile(r"^2026-")).first.click()
    day = page.url
    page.get_by_label("Narrative").fill("Two lifts placed.")
    press(page, "Save the diary")
    press(page, "Issue")
    expect(page.get_by_role("status")).to_have_text("D-0001 is issued.")
    with page.expect_download() as download:
        press(page, "D-0001")
    download.value.save_as(tmp_path / "sent.pdf")
    assert "DRAFT" not in pdf_pages(tmp_path / "sent.pdf")[0]

    page.locator("tbody th a").first.click()
    press(page, "Edit")
    page.get_by_label("Water content %", exact=True).fill("11.1")
    press(page, "Save the test")
    page.locator("[name=why]").fill("Oven result")
    page.wait_for_load_state()
    assert page.evaluate(AUDIT) == []
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("Now outdated: D-0001")

    page.goto(day)
    expect(page.get_by_label("Why it is revised")).to_have_value("Oven result")
    press(page, "Issue revision 1")
    with page.expect_download() as download:
        press(page, "D-0001 revision 1")
    revised = " ".join(pdf_pages(download.value.path()))
    assert "Oven result" in revised and "to 11.1" in revised

    press(page, "Reports")
    page.get_by_label("The PDF").set_input_files(tmp_path / "sent.pdf")
    press(page, "Check it")
    expect(page.get_by_role("status")).to_contain_text("A later revision has replaced it")
    page.wait_for_load_state()
    assert page.evaluate(AUDIT) == []


def test_the_worksheet_follows_typing_and_pasting(page):
    page.goto("/curves/new")
    for label, text in (
        ("Sample name", "Bench 1"),
        ("Mould mass g", "4000"),
        ("Mould volume cm³", "1000"),
    ):
        page.get_by_label(label, exact=True).fill(text)
    block = "5870\t6016\t6109\r\n20\t20\t20\r\n130\t132\t134\r\n120\t120\t120\r\n"
    paste(page, page.get_by_label("Mould + wet soil, specimen 1"), block)
    expect(page.locator("#live")).to_contain_text("Try a specimen near 16 %")
    page.get_by_label("Mould + wet soil, specimen 4").focus()
    page.keyboard.type("6088\n20\n136\n140")
    expect(page.get_by_label("Tin + dry soil, specimen 4")).to_have_attribute(
        "aria-invalid", "true"
    )
    page.get_by_label("Tin + dry soil, specimen 4").fill("120")
    expect(page.locator("#live")).to_contain_text("1.850 Mg/m³")
    page.get_by_label("Leave out specimen 1").check()
    expect(page.locator("#live")).to_contain_text("left out point 1")
    press(page, "Save")
    with page.expect_download() as download:
        press(page, "PDF report")
    assert "(left out)" in pdf_pages(download.value.path())[0]


def test_a_chosen_file_is_read_at_once(page):
    page.goto("/")
    page.get_by_label("Or drop a file here").set_input_files(EXAMPLES / "two-efforts.csv")
    expect(page.get_by_text("2 laboratory tests")).to_be_visible()


def test_labels_contrast_and_width(page):
    paths = (
        "/ /import /curves /curves/3 /curves/compare?id=3&id=4 /tests /tests/new /tests/47 /lots "
        "/rejudge /history /settings /specification /specification/zone "
        "/specification/check?zone=1 /calculators /calculators/borrow?example=yes "
        "/review /review/final /review/curves/3 /days/2026-03-16 /reports /plan /phone"
    )
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        for path in paths.split():
            page.goto(f"/demo{path}")
            assert page.evaluate(AUDIT) == [], (path, width)


def test_a_form_is_taught_by_clicking_it(page):
    page.goto("/")
    cells = "Kiinto:\t2.66\n\nKosteus\t10\t12\t14\t16\t18\nTiheys\t1.70\t1.80\t1.85\t1.80\t1.70"
    paste(page, page.get_by_label("Paste cells"), cells)
    for text, meaning in (("Kosteus", "water"), ("1.85", "dry_density"), ("2.66", "gs")):
        press(page, text)
        expect(page.locator(".lesson legend")).to_contain_text(text)
        page.wait_for_load_state()
        page.locator("[name=meaning]").select_option(meaning)
        expect(page.locator(".lesson")).to_have_count(0)
    expect(page.get_by_text("1.850 Mg/m³")).to_be_visible()
    expect(page.get_by_text("Gs 2.66").first).to_be_visible()
    assert page.evaluate(AUDIT) == []


def test_a_firm_is_set_up_and_a_job_started(browser, tmp_path):
    with serving(f"{tmp_path}/jobs/") as (_, address), browser.new_context() as context:
        page = context.new_page()
        page.goto(address)
        page.get_by_role("link", name="Enter the firm's details").click()
        page.get_by_label("Name of the firm").fill("Acme Testing")
        page.get_by_label("Usual units").select_option("pcf")
        press(page, "Save")
        page.goto(f"{address}/firm/moulds")
        for box, text in (("name", "Four inch"), ("mass", "9.35"), ("volume", "0.0333")):
            page.locator(f"#{box}").fill(text)
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_have_text("Saved.")
        press(page, "Jobs")
        press(page, "Start a job")
        page.get_by_label("Name of the job").fill("Ring road, phase 2")
        press(page, "Start the job")
        expect(page.get_by_role("status")).to_have_text("The job is started.")
        press(page, "Settings")
        expect(page.get_by_label("Laboratory", exact=True)).to_have_value("Acme Testing")
        press(page, "Curves")
        press(page, "New worksheet")
        press(page, "Use its mass and volume")
        expect(page.locator("#mould_mass")).to_have_value("9.35")
        press(page, "All jobs")
        expect(page.get_by_role("link", name="Ring road, phase 2")).to_be_visible()


def test_each_role_signs_in_and_sees_its_own(browser, folder):
    add_people(folder, granted=("quarry", "ring-road"))
    # This flag turns on sign-in; the engineer's account stands in for a passphrase.
    with (
        serving(folder, flags=("--allow-host", "localhost")) as (_, address),
        browser.new_context(base_url=address) as context,
    ):
        page = context.new_page()

        def sign_in(role):
            page.goto("/")
            page.get_by_label("Your name").fill(NAMES[role])
            page.get_by_label("Password").fill(PASSWORD)
            press(page, "Sign in")
            expect(page.get_by_role("heading", name="Jobs")).to_be_visible()

        def sign_out(role):
            press(page, NAMES[role])
            press(page, "Sign out")
            expect(page.get_by_role("heading", name="Sign in")).to_be_visible()

        sign_in("client")
        expect(page.get_by_role("navigation").get_by_role("link")).to_have_text(["Jobs", "Cy Lee"])
        page.get_by_role("link", name="Reports of Hilltop quarry").click()
        expect(page).to_have_url(f"{address}/jobs/quarry/reports")
        assert page.goto("/jobs/quarry/tests").status == 403
        page.goto("/jobs")
        sign_out("client")

        sign_in("technician")
        expect(page.get_by_role("link", name="Start a job")).to_have_count(0)
        press(page, "Hilltop quarry")
        press(page, "Settings")
        expect(page.get_by_label("Job number")).to_be_disabled()
        press(page, "Today")
        expect(page.get_by_text("An engineer issues it.")).to_be_visible()
        sign_out("technician")

        sign_in("engineer")
        page.goto("/jobs/quarry/days/2026-03-16")
        press(page, "Issue")
        expect(page.get_by_text(f"issued by {NAMES['engineer']}")).to_be_visible()
        sign_out("engineer")

        sign_in("client")
        page.get_by_role("link", name="Reports of Hilltop quarry").click()
        with page.expect_download() as download:
            press(page, "D-0001")
        assert NAMES["engineer"] in pdf_pages(download.value.path())[0]
        sign_out("client")

        sign_in("engineer")
        press(page, "People")
        press(page, "Cy Lee")
        page.get_by_label("Hilltop quarry").uncheck()
        press(page, "Save")
        expect(page.get_by_role("row", name="Cy Lee")).not_to_contain_text("Hilltop")
        paths = (
            "/jobs /start /restore /firm /firm/people?name=Cy+Lee /firm/gauges /firm/moulds "
            "/firm/layouts /account /jobs/quarry/settings /jobs/quarry/curves/copy?job=ring-road"
        )
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 800})
            for path in paths.split():
                page.goto(path)
                assert page.evaluate(AUDIT) == [], (path, width)
