"""Typeset a report. Everything reaches the template as JSON data, so user text stays text."""

import base64
import io
import json
import warnings
from dataclasses import asdict, dataclass, is_dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal

from proctorlab.errors import InputError
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.text import printable

Paper = Literal["a4", "letter"]

MOST_LOGO_BYTES = 5_000_000
_LOGO_PIXELS = (900, 300)
_MOST_LOGO_AREA = 40_000_000
_LONGEST_TEXT = 6000
_TEMPLATES = Path(__file__).parent / "templates"


@dataclass(frozen=True, slots=True, kw_only=True)
class Stamp:
    """What makes a report an issued one."""

    number: str
    revision: int
    who: str
    day: date
    reason: str = ""
    changes: tuple[str, ...] = ()
    replaces: date | None = None
    """The day on which the revision before it was issued."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Letterhead:
    laboratory: str = ""
    logo: bytes | None = None
    """A PNG, JPEG or SVG image."""
    paper: Paper | None = None
    """Letter for results in US units and A4 for others, unless given."""
    address: str = ""
    job: tuple[tuple[str, str], ...] = ()
    """Its client, number and the like, each under its label."""
    draft: bool = False
    stamp: Stamp | None = None


class MissingLettersWarning(UserWarning):
    """Some of the user's text is in no font on this computer."""


def logo_as_svg(image: bytes) -> str:
    """Raster images are wrapped in an SVG, since only text can be handed to a template."""
    from PIL import Image

    refusal = InputError("The logo must be a PNG, JPEG or SVG image of at most 5 MB.", field="logo")
    if len(image) > MOST_LOGO_BYTES:
        raise refusal
    if b"<svg" in image[:2000]:
        return image.decode("utf-8-sig", "replace")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(image), formats=["PNG", "JPEG", "GIF", "BMP"]) as opened,
        ):
            if opened.width * opened.height > _MOST_LOGO_AREA:
                raise refusal
            picture = opened.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal from None
    picture.thumbnail(_LOGO_PIXELS)
    png = io.BytesIO()
    picture.save(png, "PNG")
    size = f'width="{picture.width}" height="{picture.height}"'
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{source}"/></svg>'


def check_logo(image: bytes) -> None:
    """Refuse a logo now, rather than when a report is wanted."""
    typeset("logo", {}, Letterhead(logo=image or b" "), us=False)


def _plain(value: Any, key: str = "") -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {name: _plain(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, key) for item in value]
    return (
        printable(value, _LONGEST_TEXT)
        if isinstance(value, str) and not key.endswith("svg")
        else value
    )


def report_title(number: str, revision: int) -> str:
    return f"{number} revision {revision}" if revision else number


def _stamp_words(stamp: Stamp, dialect: Dialect) -> dict[str, object]:
    replaced = f"{stamp.number} revision {stamp.revision - 1}"
    return {
        "title": report_title(stamp.number, stamp.revision),
        "authorised": f"{'Authorized' if dialect.us else 'Authorised'} by {stamp.who}",
        "day": dialect.day(stamp.day),
        "replaces": stamp.replaces
        and f"This report replaces {replaced}, issued {dialect.day(stamp.replaces)}.",
        "reason": stamp.reason,
        "changes": stamp.changes,
    }


def typeset(template: str, content: dict[str, Any], letterhead: Letterhead, *, us: bool) -> bytes:
    import typst

    from proctorlab.reports import fonts

    if letterhead.paper not in (None, "a4", "letter"):
        raise InputError("The paper must be a4 or letter.", field="paper")
    paper = letterhead.paper or ("letter" if us else "a4")
    head = {
        "laboratory": letterhead.laboratory,
        "logo_svg": logo_as_svg(letterhead.logo) if letterhead.logo else None,
        "paper": "us-letter" if paper == "letter" else "a4",
        "printed": Dialect(us).day(date.today()),
        "address": letterhead.address,
        "job": [pair for pair in letterhead.job if pair[1]],
        "draft": letterhead.draft,
        "stamp": letterhead.stamp and _stamp_words(letterhead.stamp, Dialect(us)),
    }
    data = json.dumps(_plain(content | head), ensure_ascii=False)
    unusual = fonts.beyond_bundled_font(data)
    if missing := fonts.missing_letters(unusual):
        message = (
            f"No font on this computer has {' '.join(sorted(missing)[:10])}, so the PDF shows "
            "boxes for them. Install a font that has them, such as Noto Sans."
        )
        warnings.warn(message, MissingLettersWarning, stacklevel=3)
    try:
        pdf = typst.compile(
            str(_TEMPLATES / f"{template}.typ"),
            root=str(_TEMPLATES),
            font_paths=fonts.pdf_fonts(bool(unusual or letterhead.logo)),
            sys_inputs={"data": data},
        )
    except typst.TypstError:
        if letterhead.logo is None:
            raise
        raise InputError("The logo cannot be drawn. Save it as a PNG.", field="logo") from None
    assert isinstance(pdf, bytes)
    return pdf
