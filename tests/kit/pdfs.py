"""PDFs made from their parts."""

import io
import zlib

import pikepdf
from pikepdf import Dictionary, Name, Stream


def image_object(pdf, gray, data=None, codec="/FlateDecode", **entries):
    entries = {"BitsPerComponent": 8, "ColorSpace": Name.DeviceGray, **entries}
    if codec:
        entries["Filter"] = Name(codec) if isinstance(codec, str) else list(map(Name, codec))
    data = zlib.compress(gray.tobytes()) if data is None else data
    height, width = gray.shape
    return Stream(pdf, data, Subtype=Name.Image, Width=width, Height=height, **entries)


def add_scan(pdf, gray, more=b"", scale=0.36, **image):
    """A page that is one picture of 200 dpi, with `more` drawn over it. /F is Helvetica."""
    height, width = (round(side * scale, 2) for side in gray.shape)
    page = pdf.add_blank_page()
    page.MediaBox = [0, 0, width, height]
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    page.Resources = Dictionary(
        XObject=Dictionary(I=image_object(pdf, gray, **image)), Font=Dictionary(F=font)
    )
    page.Contents = Stream(pdf, f"q {width} 0 0 {height} 0 0 cm /I Do Q\n".encode() + more)
    return page


def as_bytes(pdf, **options):
    level = None if "encryption" in options else pikepdf.StreamDecodeLevel.none
    pdf.save(file := io.BytesIO(), compress_streams=False, stream_decode_level=level, **options)
    return file.getvalue()
