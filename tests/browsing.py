"""Real Chromium. Set PROCTORLAB_BROWSER if it is not on the PATH."""

import os
import shutil

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=20_000)

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]

# Every box has a name, and all text has a contrast of 4.5 against what is behind it.
AUDIT = """() => {
  const faults = [];
  const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
  const light = (colour) => channels(colour).slice(0, 3).map((c) => c / 255)
    .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4))
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
  for (const box of document.querySelectorAll("input:not([type=hidden]), select, textarea"))
    if (!box.labels.length && !box.ariaLabel) faults.push(`no label: ${box.name}`);
  for (const item of document.querySelectorAll("body *")) {
    if (!item.checkVisibility()) continue;
    if (![...item.childNodes].some((node) => node.nodeType === 3 && node.data.trim())) continue;
    let behind = item;
    while (channels(getComputedStyle(behind).backgroundColor)[3] === 0) behind = behind.parentNode;
    const a = light(getComputedStyle(item).color);
    const b = light(getComputedStyle(behind).backgroundColor);
    if (Math.max(a / b, b / a) < 4.5) faults.push(`contrast: ${item.textContent.trim()}`);
  }
  if (document.documentElement.scrollWidth > innerWidth) faults.push("wider than the screen");
  return faults;
}"""


def launching():
    names = (
        os.environ.get("PROCTORLAB_BROWSER", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        stop = pytest.fail if os.environ.get("PROCTORLAB_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium is not installed, so the web app was not tried in a browser")
    return {"executable_path": program, "args": QUIET}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).first.click()
