"""Photos and drawings. Each is decoded and saved afresh, so that what is kept is only a picture."""

import threading
from io import BytesIO
from typing import TYPE_CHECKING, NamedTuple

from proctorlab.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

PHOTO_PIXELS, DRAWING_PIXELS, PREVIEW_PIXELS = 1600, 4096, 1800
"""The longer side."""
_MOST_PIXELS = 80_000_000
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "GIF")
_PDFIUM = threading.Lock()  # It is not safe between threads.


class Picture(NamedTuple):
    jpeg: bytes
    width: int
    height: int


def _opened(data: bytes, side: int, cure: str) -> "Image":
    from PIL import Image, ImageOps

    try:
        image = Image.open(BytesIO(data), formats=_FORMATS)
        image.draft("RGB", (side, side))
        if image.width * image.height > _MOST_PIXELS:
            raise Image.DecompressionBombError
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        most = _MOST_PIXELS // 1_000_000
        raise InputError(f"That picture has over {most} million pixels. Save it smaller.") from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise InputError(f"That is not a picture that can be read. {cure}") from None
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)


def _page_of(data: bytes, number: int) -> "Image":
    import pypdfium2

    with _PDFIUM:
        try:
            document = pypdfium2.PdfDocument(data)
            try:
                if not 0 < number <= len(document):
                    raise InputError(f"The PDF's last page is {len(document)}.", field="page")
                page = document[number - 1]
                image: Image = page.render(DRAWING_PIXELS / max(page.get_size())).to_pil().copy()
            finally:
                document.close()
        except pypdfium2.PdfiumError:
            raise InputError("That PDF is damaged, or has a password. Save a new copy.") from None
    return image


def _scaled(image: "Image", side: int, quality: int) -> Picture:
    small, file = image.convert("RGB"), BytesIO()
    small.thumbnail((side, side))
    small.save(file, "JPEG", quality=quality)
    return Picture(file.getvalue(), *small.size)


def photo_of(data: bytes) -> Picture:
    return _scaled(_opened(data, PHOTO_PIXELS, "Choose a JPEG or a PNG."), PHOTO_PIXELS, 75)


def drawing_of(data: bytes, page: int) -> tuple[Picture, Picture]:
    """The drawing, and a smaller copy."""
    if b"%PDF-" in data[:1024]:
        image = _page_of(data, page)
    else:
        image = _opened(data, DRAWING_PIXELS, "Choose a PDF, a PNG or a JPEG.")
    return _scaled(image, DRAWING_PIXELS, 85), _scaled(image, PREVIEW_PIXELS, 70)
