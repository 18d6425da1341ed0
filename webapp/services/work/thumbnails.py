"""Smaller copies of photos, made when they are asked for."""

import threading
from functools import lru_cache
from io import BytesIO

from webapp.services.work.files import File

SMALL, LARGE = 240, 1200
"""The longer side in pixels: on a page, and on the printed sheet."""
MAX_PIXELS = 16_000_000
"""A small file can describe a huge image, so its stated size is checked before anything is decoded."""
MAX_JPEG_PIXELS = 80_000_000
"""An ordinary JPEG is decoded at up to an eighth of its size. A progressive one is held whole, like a PNG."""
MAX_JPEG_SCANS = 100
_START_OF_SCAN = b"\xff\xda"
_KEPT = 256
_one_at_a_time = threading.Lock()


def thumbnail(file: File, side: int) -> bytes | None:
    """WebP, upright and without the photo's metadata. None for a file that is damaged, too large or no image."""
    if not file.is_image:
        return None
    return _remembered(file) if side == SMALL else _make(file, side)


@lru_cache(maxsize=_KEPT)
def _remembered(file: File) -> bytes | None:
    return _make(file, SMALL)


def _make(file: File, side: int) -> bytes | None:
    # Pillow is imported here, so that an install without photos never loads it.
    from PIL import Image, ImageOps

    with _one_at_a_time:
        content = b"".join(file.content())
        try:
            with Image.open(BytesIO(content), formats=[file.type.removeprefix("image/").upper()]) as image:
                is_jpeg, is_progressive = file.type == "image/jpeg", bool(image.info.get("progressive"))
                if image.width * image.height > (MAX_JPEG_PIXELS if is_jpeg and not is_progressive else MAX_PIXELS):
                    return None
                # Each scan of a progressive JPEG is a pass over the whole image.
                if is_progressive and content.count(_START_OF_SCAN) > MAX_JPEG_SCANS:
                    return None
                image.thumbnail((side, side), reducing_gap=1.5)
                small = ImageOps.exif_transpose(image).convert("RGBA" if image.has_transparency_data else "RGB")
                made = BytesIO()
                small.save(made, "WEBP", quality=80, method=2)
                return made.getvalue()
        except Exception:
            return None
