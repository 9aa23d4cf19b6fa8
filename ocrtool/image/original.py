"""Reading a page's file again, for outputs that embed the original image."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from PIL import Image

from ocrtool.image.opening import open_document
from ocrtool.image.raster import RasterFile
from ocrtool.image.scan import Scan
from ocrtool.image.tiff import TiffFile
from ocrtool.support.files import read_bytes

_PHOTOMETRIC, _FILL_ORDER, _STRIP_OFFSETS, _STRIP_SIZES = 262, 266, 273, 279  # TIFF tags
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


@dataclass(frozen=True)
class CompressedImage:
    """Compressed pixels that a PDF can hold as they are. They have the size of `Scan.gray`."""

    codec: Literal["jpeg", "group4"]
    data: bytes
    components: int = 1  # 1 for grey, 3 for colour
    inverted: bool = False  # what Group 4 calls white runs are shown black


def encoded(scan: Scan, password: str = "") -> CompressedImage | None:
    """The page's own JPEG or Group 4 data, where the file holds it upright and in one piece."""
    if (source := _rereadable(scan)) is None:
        return None
    with open_document(source, scan.name, password) as document:
        document.seek_page(scan.number)
        page = document.page if isinstance(document, TiffFile) else document
        if not isinstance(page, RasterFile) or page.kind == "PNG" or page.orientation() != 1:
            return None
        image = page.image
        if page.kind == "JPEG" and image.mode in ("L", "RGB"):
            data = source if isinstance(source, bytes) else read_bytes(source)
            return CompressedImage("jpeg", data, len(image.mode))
        return _group4(page) if image.info.get("compression") == "group4" else None


def picture(scan: Scan, password: str = "") -> Image.Image:
    """The page in its own colours (mode 1, L or RGB), with the size of `Scan.gray`."""
    if (source := _rereadable(scan)) is not None:
        with open_document(source, scan.name, password) as document:
            document.seek_page(scan.number)
            image = document.picture()
            if image.mode == "1":
                return image.copy()
            opaque = not image.has_transparency_data or (
                image.convert("RGBA").getchannel("A").getextrema()[0] == 255
            )
            if opaque and image.mode in ("RGB", "RGBA", "P", "CMYK", "YCbCr"):
                return image.convert("RGB")
    return Image.fromarray(scan.gray)


def _rereadable(scan: Scan) -> Path | bytes | None:
    return None if isinstance(scan.source, Path) and not scan.source.is_file() else scan.source


def _group4(document: RasterFile) -> CompressedImage | None:
    tags, stream = getattr(document.image, "tag_v2", {}), document.image.fp
    if stream is None or len(tags.get(_STRIP_OFFSETS, ())) != 1 or _STRIP_SIZES not in tags:
        return None
    stream.seek(tags[_STRIP_OFFSETS][0])
    data = stream.read(tags[_STRIP_SIZES][0])
    if tags.get(_FILL_ORDER) == 2:
        data = data.translate(_REVERSED_BITS)
    return CompressedImage("group4", data, inverted=tags.get(_PHOTOMETRIC) == 1)
