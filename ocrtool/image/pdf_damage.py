"""Detecting damage in a PDF page. PDFium draws what it can of such a page, and reports nothing."""

import io
import math
import random
import zlib
from contextlib import closing, suppress
from typing import Any

import pikepdf
import pypdfium2
from pikepdf import Array, Dictionary, Name, Stream

from ocrtool.image.raster import open_with_pillow

_COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
_PICTURE_FILES = {"/DCTDecode": "JPEG", "/JPXDecode": "JPEG 2000"}
_END_OF_PICTURE = b"\xff\xd9"  # in both of these
_LATE_HEIGHT = b"\xff\xdc"  # the marker DNL
_SLACK = 16  # stray bytes before or after such a file
_SYNC_FLUSH = b"\0\0\xff\xff"  # some writers end a Flate stream with no more than this
_CHUNK = 1 << 14  # compressed bytes, which may inflate a thousandfold
_DEEPEST_FORM = 64
_MOST_OBJECTS = 5_000_000
# A structure too odd to follow is no proof of damage; PDFium may well make sense of it.
_ODD = (pikepdf.PdfError, AttributeError, LookupError, TypeError, ValueError, RuntimeError)
_SHORT = "is cut short"


class DamageError(Exception):
    pass


def check_page(page: pikepdf.Page) -> None:
    """Raise `DamageError` if the page's content, or an image that it draws, is not whole."""
    with suppress(*_ODD):
        for content in _listed(page.obj.get("/Contents")):
            if _listed(content.get("/Filter")) == [Name.FlateDecode]:
                data = content.read_raw_bytes()
                if data.strip() and not _inflate(data)[1] and _SYNC_FLUSH not in data[-10:]:
                    raise DamageError(f"the page's content {_SHORT}")
        if _walk(page.obj, page.obj.get("/Resources", Dictionary()), {}, 0) > _MOST_OBJECTS:
            raise DamageError("its forms draw each other without end")  # PDFium would try


def _listed(value: Any) -> list[Any]:
    return list(iter(value)) if isinstance(value, Array) else [] if value is None else [value]


def _walk(content: Any, resources: Any, sizes: dict[tuple[int, int], float], depth: int) -> float:
    """Check the images that are drawn: many files list those of all pages in every page.

    Returns how many objects that makes. `sizes` has that of each image and form seen so far.
    """
    objects, count = resources.get("/XObject", Dictionary()), 1.0
    for instruction in pikepdf.parse_content_stream(content, "Do") if len(objects) else ():
        name = str(instruction.operands[0])
        drawn = objects.get(name)
        if not isinstance(drawn, Stream):
            raise DamageError(f"the picture {name} is missing")
        if drawn.objgen not in sizes and drawn.get("/Subtype") == Name.Image:
            sizes[drawn.objgen] = 1
            for part in (drawn, drawn.get("/SMask"), drawn.get("/Mask")):
                with suppress(*_ODD):
                    if isinstance(part, Stream) and (fault := _fault(part)):
                        raise DamageError(f"the picture {name} {fault}")
        elif drawn.objgen not in sizes:
            sizes[drawn.objgen] = math.inf  # if it draws itself
            if depth < _DEEPEST_FORM:
                own = drawn.get("/Resources", resources)
                sizes[drawn.objgen] = _walk(drawn, own, sizes, depth + 1)
        count += sizes[drawn.objgen]
    return count


def _fault(image: Stream) -> str | None:
    *outer, codec = map(str, _listed(image.get("/Filter")) or [""])
    parameters = [*_listed(image.get("/DecodeParms")), *[None] * (len(outer) + 1)]
    own = parameters[len(outer)] or Dictionary()
    try:
        data = image.read_raw_bytes()
        if outer:
            data = _decoded(data, outer, parameters[: len(outer)])
        if codec in _PICTURE_FILES:
            return _picture_fault(data, _PICTURE_FILES[codec])
        if codec == "/CCITTFaxDecode":
            return _SHORT if _fax_is_short(image, data, own) else None
        if codec == "/JBIG2Decode":
            return None if _drawn(image, data, codec, own) else "cannot be decoded"
        if codec == "/FlateDecode":
            size = _inflate(data)[0]
        else:
            size = len(_decoded(data, [codec], [own]) if codec else data)
    except pikepdf.PdfError:
        return "cannot be decoded"
    row = (int(image.Width) * _bits_per_pixel(image) + 7) // 8
    row += codec == "/FlateDecode" and int(own.get("/Predictor", 1)) >= 10  # a byte names its kind
    return _SHORT if size < row * (int(image.Height) - 1) else None


def _bits_per_pixel(image: Any) -> int:
    """A lower bound on the bits in each pixel of an image object."""
    kind, *details = _listed(image.get("/ColorSpace")) or [None]
    components = _COMPONENTS.get(str(kind), 1)
    if kind == Name.ICCBased:
        components = int(details[0].N)
    elif kind == Name.DeviceN:
        components = len(details[0])
    return 1 if image.get("/ImageMask") else components * int(image.get("/BitsPerComponent", 1))


def _inflate(data: bytes) -> tuple[int, bool]:
    """How many bytes come out, and whether the stream ends. Viewers ignore its checksum."""
    inflater, size = zlib.decompressobj(-zlib.MAX_WBITS), 0
    with suppress(zlib.error):
        for start in range(2, len(data), _CHUNK):
            size += len(inflater.decompress(data[start : start + _CHUNK]))
    return size, inflater.eof


def _decoded(data: bytes, filters: list[str], parameters: list[Any]) -> bytes:
    with pikepdf.new() as scratch:
        copies = Array([_copied(scratch, entry) if entry else None for entry in parameters])
        stream = Stream(scratch, data, Filter=Array(map(Name, filters)), DecodeParms=copies)
        return stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)


def _copied(scratch: pikepdf.Pdf, parameters: Any) -> Dictionary:
    return Dictionary(
        {
            key: scratch.copy_foreign(value) if isinstance(value, Stream) else value
            for key, value in (parameters or {}).items()
        }
    )


def _picture_fault(data: bytes, kind: str) -> str | None:
    """What is wrong with embedded image data, if anything. Data with an end mark is not decoded."""
    start = max(data.find(b"\xff\xd8\xff", 0, _SLACK), 0) if kind == "JPEG" else 0
    try:
        with open_with_pillow(io.BytesIO(data[start:]), kind) as picture:
            if _END_OF_PICTURE not in data[-_SLACK:]:
                picture.draft("L", (1, 1))
                picture.load()
    except (OSError, SyntaxError, ValueError) as error:
        # Scanners that state a JPEG's height only at its end are refused by Pillow alone.
        if not (data.startswith(b"\xff\xd8", start) and _LATE_HEIGHT in data[-_SLACK:]):
            return f"cannot be decoded: {error}"
    return None


def _fax_is_short(image: Stream, data: bytes, parameters: Any) -> bool:
    """Fax data need not mark its end. It is short if what follows it changes the picture."""
    last_bits = f"{int.from_bytes(data.rstrip(bytes(1))[-4:]):032b}".rstrip("0")
    if last_bits.endswith(("000000000001", "0000000000011")):
        return False
    noise = random.Random(0).randbytes(1 << 12)
    plain, extended = (
        _drawn(image, d, "/CCITTFaxDecode", parameters) for d in (data, data + noise)
    )
    return not plain or plain != extended


def _drawn(image: Stream, data: bytes, codec: str, parameters: Any) -> bytes | None:
    """The pixels that PDFium makes of a bilevel image with this data."""
    with pikepdf.new() as scratch:
        page, file = scratch.add_blank_page(), io.BytesIO()
        page.Resources.XObject = Dictionary(
            I=Stream(
                scratch, data, Subtype=Name.Image, Width=int(image.Width), Height=int(image.Height),
                ColorSpace=Name.DeviceGray, BitsPerComponent=1, Filter=Name(codec),
                DecodeParms=_copied(scratch, parameters),
            )
        )  # fmt: skip
        page.Contents = Stream(scratch, b"/I Do")
        scratch.save(file)
    with closing(pypdfium2.PdfDocument(file)) as document, suppress(pypdfium2.PdfiumError):
        return bytes(next(document[0].get_objects()).get_bitmap().buffer)
    return None
