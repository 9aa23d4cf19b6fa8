"""Telling the kinds of image file apart by their first bytes."""

import re

HEAD_SIZE = 1024  # a PDF's signature may come this far in

_SIGNATURES = {
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "JPEG 2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "BMP": rb"BM.{12}[\x0c-\x7c]\0\0\0",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF.{4}WEBP",
    "PNM": rb"P[1-6f](\s+[#\d]|#)|P7\s+[#A-Z]",
    # A brand may be any of those that the first box lists. Both kinds have "mif1".
    "AVIF": rb"\0\0\0.ftyp(....){0,15}avi[fs]",
    "HEIC": rb"\0\0\0.ftyp(....){0,15}(hei[cxms]|hev[cx]|m[is]f1)",
    "PDF": rb".*%PDF-\d",
}
KINDS = tuple(_SIGNATURES)


def kind_of(head: bytes) -> str | None:
    """One of `KINDS` for a file that begins with `head`, or None if it is no image."""
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head[:HEAD_SIZE], re.DOTALL):
            return kind
    return None
