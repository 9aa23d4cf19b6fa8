"""A page's picture as a PDF image. JPEG and Group 4 data are copied, never compressed again."""

import io
import struct
from typing import NamedTuple

from PIL import Image

from ocrtool.image import original
from ocrtool.image.inputs import head_of
from ocrtool.image.kinds import kind_of
from ocrtool.image.scan import Scan

_LOSSLESS_KINDS = ("PNG", "GIF")  # as in Tesseract; other grey and colour pictures become JPEG
_FEW_COLOURS = 16  # a drawing, which JPEG would both blur and enlarge
_LARGEST_JPEG_SIDE = 65500
_ROWS_PER_STRIP, _STRIP_OFFSETS, _STRIP_SIZES = 278, 273, 279  # TIFF tags
_PNG_EFFORT = 3  # of 9; more takes twice as long to save a twentieth


class PdfImage(NamedTuple):
    entries: str  # of its stream's dictionary
    data: bytes


def picture_of(scan: Scan, jpeg_quality: int, password: str) -> PdfImage:
    height, width = scan.gray.shape
    if encoded := original.encoded(scan, password):
        if encoded.codec == "jpeg":
            return _picture((width, height), encoded.components, "/DCTDecode", encoded.data)
        return _group4((width, height), encoded.data, inverted=encoded.inverted)
    image = original.picture(scan, password)
    colours = {colour for _, colour in image.getcolors(_FEW_COLOURS) or ()}
    if colours and colours <= {0, 255, (0, 0, 0), (255, 255, 255)}:
        return _as_group4(image)
    lossless = scan.source is not None and kind_of(head_of(scan.source)) in _LOSSLESS_KINDS
    if lossless or colours or max(image.size) > _LARGEST_JPEG_SIDE:
        return _as_flate(image)
    data = _saved(image, "JPEG", quality=jpeg_quality)
    return _picture(image.size, len(image.mode), "/DCTDecode", data)


def _as_group4(image: Image.Image) -> PdfImage:
    from PIL import ImageChops, TiffImagePlugin

    # Pillow codes its black as the white runs of Group 4, whose codes are made for paper.
    negative = ImageChops.invert(image.convert("1", dither=Image.Dither.NONE))
    data = _saved(negative, "TIFF", compression="group4", tiffinfo={_ROWS_PER_STRIP: image.height})
    tags = TiffImagePlugin.TiffImageFile(io.BytesIO(data)).tag_v2
    (start,), (size,) = tags[_STRIP_OFFSETS], tags[_STRIP_SIZES]
    return _group4(image.size, data[start : start + size], inverted=False)


def _group4(size: tuple[int, int], data: bytes, *, inverted: bool) -> PdfImage:
    parameters = f"/K -1 /Columns {size[0]} /Rows {size[1]} /BlackIs1 {str(inverted).lower()}"
    return _picture(size, 1, f"/CCITTFaxDecode /DecodeParms << {parameters} >>", data, bits=1)


def _as_flate(image: Image.Image) -> PdfImage:
    """The data chunks of a PNG are a Flate stream with predictors, just as PDF wants it."""
    png, offset, chunks = _saved(image, "PNG", compress_level=_PNG_EFFORT), 8, []
    while offset < len(png):
        size, kind = struct.unpack_from(">I4s", png, offset)
        if kind == b"IDAT":
            chunks.append(png[offset + 8 : offset + 8 + size])
        offset += size + 12
    parameters = f"/Predictor 15 /Colors {len(image.mode)} /Columns {image.width}"
    codec = f"/FlateDecode /DecodeParms << {parameters} >>"
    return _picture(image.size, len(image.mode), codec, b"".join(chunks))


def _saved(image: Image.Image, kind: str, **options: object) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return buffer.getvalue()


def _picture(
    size: tuple[int, int], components: int, codec: str, data: bytes, bits: int = 8
) -> PdfImage:
    space = "/DeviceRGB" if components == 3 else "/DeviceGray"
    entries = (
        f"/Type /XObject /Subtype /Image /Width {size[0]} /Height {size[1]} "
        f"/ColorSpace {space} /BitsPerComponent {bits} /Filter {codec}"
    )
    return PdfImage(entries, data)
