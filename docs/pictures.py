"""Write every picture in docs/images: `python docs/pictures.py`.

It follows first-job.md in Chromium, by the labels and buttons that the page names, in a folder
that it then throws away. It stops if the app no longer gives the figures that the page quotes.
The job is made up, and is dated today. Set PROCTORLAB_BROWSER if Chromium is not on the PATH.
"""

import re
import sys
import tempfile
from io import BytesIO
from pathlib import Path

import numpy
import pypdfium2
from PIL import Image, ImageDraw, ImageFont, ImageOps
from playwright.sync_api import Locator, Page, expect, sync_playwright

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests"))

from browsing import launching, press  # noqa: E402
from serving import serving  # noqa: E402

IMAGES = DOCS / "images"
WALK = (DOCS / "first-job.md").read_text("utf-8")
DESK = {"viewport": {"width": 1400, "height": 900}}
PHONE = {
    "viewport": {"width": 400, "height": 630},
    "device_scale_factor": 1.5,
    "has_touch": True,
    "is_mobile": True,
}
SHEET = (1400, 900)
# Where each test was made, in the drawing's pixels.
SPOTS = {
    "1": (390, 250),
    "2": (930, 240),
    "3": (660, 370),
    "4": (920, 490),
    "5": (400, 490),
    "6": (660, 220),
}


def table(corner: str) -> list[list[str]]:
    """The body of the walk's table whose first heading is `corner`."""
    lines = re.search(rf"(?m)^\| {corner} \|.*\n.*\n((?:\|.*\n)+)", WALK)[1].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def shows(place: Locator, *figures: str) -> None:
    for figure in figures:
        assert figure in WALK, f"first-job.md no longer says {figure}"
        expect(place).to_contain_text(figure)


def fill(place: Page | Locator, boxes: dict[str, str]) -> None:
    for label, text in boxes.items():
        place.get_by_label(re.compile(rf"^{re.escape(label)}( \S+)?$")).fill(text)


def save(name: str, picture: Image.Image, border: str = "#c9ced6") -> None:
    framed = ImageOps.expand(picture.convert("RGB"), 1, border)
    # An octree keeps a small red pin red, but takes pale grey for white. So the commonest
    # colours get exact places of their own in the palette.
    rough = framed.quantize(224, Image.Quantize.FASTOCTREE)
    palette, places, pixels = rough.getpalette(), numpy.array(rough), numpy.array(framed)
    for _, colour in sorted(framed.getcolors(framed.width * framed.height))[-32:]:
        places[(pixels == colour).all(axis=2)] = len(palette) // 3
        palette += colour
    small = Image.fromarray(places)
    small.putpalette(palette)
    small.save(IMAGES / f"{name}.png", optimize=True)


def snap(page: Page, name: str, down_to: Locator | None = None) -> None:
    """The window, or the page from its top to just under `down_to`."""
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    page.mouse.move(0, 0)
    page.wait_for_function("[...document.images].every((image) => image.complete)")
    size = page.viewport_size
    if down_to:
        box = down_to.bounding_box()
        page.set_viewport_size(size | {"height": round(box["y"] + box["height"]) + 16})
    save(name, Image.open(BytesIO(page.screenshot())))
    page.set_viewport_size(size)


def draw_site() -> None:
    picture = Image.new("RGB", SHEET, "white")
    pen, ink, faint = ImageDraw.Draw(picture), "#3c4450", "#b4bac4"

    def write(at: tuple[int, int], text: str, size: int = 24) -> None:
        pen.text(at, text, ink, ImageFont.load_default(size), "mm")

    pen.rectangle((20, 20, 1380, 880), outline=ink, width=3)
    pen.rounded_rectangle((240, 100, 1080, 620), 40, "#f6f1e4", faint, 3)
    for letter, x in zip("ABCDE", range(300, 1021, 180), strict=True):
        pen.line((x, 82, x, 570), faint, 2)
        pen.ellipse((x - 20, 42, x + 20, 82), outline=ink, width=2)
        write((x, 62), letter)
    for number, y in enumerate(range(160, 561, 200), start=1):
        pen.line((200, y, 1030, y), faint, 2)
        pen.ellipse((160, y - 20, 200, y + 20), outline=ink, width=2)
        write((180, y), str(number))
    pen.rectangle((300, 160, 1020, 560), outline=ink, width=5)
    write((660, 592), "BUILDING PAD   FFE 102.50")
    pen.rectangle((22, 760, 1020, 840), "#e8eaee")
    pen.rectangle((600, 622, 720, 760), "#e8eaee")
    pen.line((22, 760, 600, 760, 600, 622), ink, 2)
    pen.line((720, 622, 720, 760, 1020, 760), ink, 2)
    pen.line((22, 840, 1020, 840), ink, 2)
    write((330, 800), "MILL ROAD")
    pen.ellipse((1130, 330, 1340, 620), "#e6f0f6", faint, 3)
    write((1235, 475), "POND")
    pen.polygon((1235, 170, 1213, 250, 1235, 232, 1257, 250), ink)
    write((1235, 146), "N", 28)
    pen.rectangle((1020, 740, 1380, 880), "white", ink, 3)
    write((1200, 785), "MILL ROAD WAREHOUSE", 26)
    write((1200, 835), "GRADING PLAN   C-101")
    save("site-drawing", picture, border="white")


def start_the_job(page: Page) -> None:
    page.goto("/")
    press(page, "Start a job")
    fill(page, {"Name of the job": "Mill Road warehouse", "Job number": "1042"})
    fill(page, {"Site": "Mill Road", "Client": "Example Developments"})
    fill(page, {"Contractor": "Example Earthworks"})
    page.get_by_label("Units of density").select_option("pcf")
    press(page, "Start the job")
    press(page, "Settings")
    fill(page, {"Laboratory": "Example Testing", "Your name": "Engineer"})
    press(page, "Save")


def fill_in_the_worksheet(page: Page) -> None:
    press(page, "Curves")
    press(page, "New worksheet")
    page.get_by_label("Method", exact=True).select_option(label="ASTM D698, Method A")
    fill(page, {"Sample name": "P-1", "Mold mass": "9.28", "Mold volume": "0.0333"})
    fill(page, {"Specific gravity, Gs": "2.70"})
    for label, *readings in table("Specimen"):
        for number, reading in enumerate(readings, start=1):
            box = f"{label.split(' (')[0]}, specimen {number}"
            page.get_by_label(box, exact=True).fill(reading)
    press(page, "Save")
    page.wait_for_url(re.compile(r"/curves/\d+"))
    shows(page.locator("#live"), "112.6", "15.6")
    snap(page, "worksheet", page.locator(".specimens"))


def add_the_specification(page: Page) -> None:
    press(page, "Specification")
    press(page, "Add a zone")
    fill(page, {"Name": "Building pad", "Minimum relative compaction": "95"})
    fill(page, {"Dry limit": "-2", "Wet limit": "2"})
    page.get_by_label("Reference test").select_option(label="ASTM D698, Method A")
    press(page, "Save")
    press(page, "Check")
    shows(page.locator(".result"), "13.6 to 17.6 %")
    snap(page, "specification", page.locator(".chart"))


def add_the_drawing(page: Page) -> None:
    press(page, "Plan")
    page.get_by_label("A PDF, PNG or JPEG").set_input_files(IMAGES / "site-drawing.png")
    fill(page, {"Drawing name": "Grading plan"})
    press(page, "Add the drawing")
    expect(page.locator("canvas")).to_be_visible()


def start_the_day(phone: Page) -> None:
    day = phone.locator("#start")
    fill(day, {"Your name": "Technician", "Weather": "Clear, 58 F", "Gauge": "G-1"})
    fill(day, {"Probe depth": "6 in"})
    fill(day, {"Density standard count": "2450", "Moisture standard count": "652"})
    press(phone, "Start")
    fill(phone.locator("#entry"), {"Lift": "1"})


def pin(phone: Page, x: int, y: int) -> None:
    press(phone, "Pin")
    expect(phone.locator("#map-said")).to_have_text("Tap where the test was made.")
    canvas = phone.locator("#map canvas")
    box = canvas.bounding_box()
    scale = min(box["width"] / SHEET[0], box["height"] / SHEET[1])
    across, down = (x - SHEET[0] / 2) * scale, (y - SHEET[1] / 2) * scale
    canvas.tap(position={"x": box["width"] / 2 + across, "y": box["height"] / 2 + down})
    press(phone, "Done")


def save_the_test(phone: Page, number: str, result: str) -> None:
    press(phone, "Save")
    expect(phone.locator("#result .verdict > :last-child")).to_have_text(f"Test {number}")
    verdict, compaction = result.split(", ")
    expect(phone.locator("#result")).to_have_class(f"result {verdict.lower()}")
    shows(phone.locator("#result"), compaction)
    expect(phone.locator("#state")).to_have_text("All sent")


def make_the_tests(phone: Page) -> None:
    for number, wet, moisture, place, result in table("Test"):
        boxes = {"Wet density": wet, "Moisture content": moisture, "Location": place}
        fill(phone.locator("#entry"), boxes)
        pin(phone, *SPOTS[number])
        if number == "3":
            shows(phone.locator("#result"), "provisional")
            snap(phone, "phone")
        save_the_test(phone, number, result)
        if result.startswith("Fail"):
            snap(phone, "phone-failure")


def look_at_the_plan(page: Page) -> None:
    press(page, "Plan")
    expect(page.locator("[data-plan]")).to_have_attribute("data-shown", str(len(SPOTS)))
    page.set_viewport_size({"width": 1200, "height": 780})
    page.wait_for_timeout(300)  # The canvas is drawn again at its new size.
    snap(page, "plan")
    page.set_viewport_size(DESK["viewport"])


def retest(phone: Page) -> None:
    press(phone, "All sent")
    phone.locator("#failures").get_by_role("button", name="Retest").click()
    fill(phone.locator("#entry"), {"Wet density": "126.9", "Moisture content": "15.3"})
    shows(phone.locator("#mode"), "Retest of 4")
    snap(phone, "phone-retest")
    save_the_test(phone, "7", "Pass, 97.8 %")
    press(phone, "All sent")
    press(phone, "The full app")
    press(phone, "4")
    shows(phone.locator("main"), "Closed by retest 7")


def without_its_blank_foot(sheet: Image.Image) -> Image.Image:
    body = sheet.convert("L").crop((0, 0, sheet.width, round(sheet.height * 0.94)))
    return sheet.crop((0, 0, sheet.width, ImageOps.invert(body).getbbox()[3] + 50))


def issue_the_report(page: Page) -> None:
    press(page, "Today")
    narrative = "First lift of the building pad placed. SE corner rolled again and retested."
    fill(page, {"Narrative": narrative})
    press(page, "Save the diary")
    press(page, "Review")
    page.get_by_role("link", name=re.compile(r"^Review \d")).click()
    snap(page, "review", page.locator("main section").last)
    draft = page.get_by_role("link", name="Draft PDF").get_attribute("href")
    assert page.request.get(draft).body().startswith(b"%PDF")
    press(page, "Issue")
    press(page, "Reports")
    link = page.get_by_role("link", name="D-0001").get_attribute("href")
    pdf = pypdfium2.PdfDocument(page.request.get(link).body())
    for name, sheet in zip(("report", "report-plan"), pdf, strict=True):
        save(name, without_its_blank_foot(sheet.render(scale=1.6).to_pil()))
    pdf.close()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    draw_site()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder) as (_, address),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(**launching())
        page = browser.new_page(base_url=address, locale="en-US", **DESK)
        start_the_job(page)
        fill_in_the_worksheet(page)
        add_the_specification(page)
        add_the_drawing(page)
        press(page, "Phone")
        phone = browser.new_page(base_url=address, locale="en-US", **PHONE)
        phone.goto(page.get_by_role("link", name="Open the field page").get_attribute("href"))
        start_the_day(phone)
        make_the_tests(phone)
        look_at_the_plan(page)
        retest(phone)
        issue_the_report(page)
        browser.close()
    size = sum(path.stat().st_size for path in IMAGES.iterdir())
    print(f"docs/images holds {size // 1000} kB.")


if __name__ == "__main__":
    main()
