"""PBM, PGM, PPM and PAM. A file may hold several images, one after another."""

import io
import re
from typing import BinaryIO, NamedTuple

import numpy as np
from PIL import Image

from ocrtool.image.raster import open_with_pillow

_LONGEST_HEADER = 1 << 16
_FIELD = rb"(?:\s|#[^\r\n]*+)++(\d{1,10}+)"
_BINARY = re.compile(rb"P(?:4%b%b|([56])%b%b%b)\s" % ((_FIELD,) * 5))
_PAM = re.compile(rb"P7\s(.*?)^ENDHDR[ \t\r]*\n", re.DOTALL | re.MULTILINE)
_PAM_FIELD = re.compile(rb"^[ \t]*([A-Z]+)[ \t]+(\w{1,40})", re.MULTILINE)


class _Header(NamedTuple):
    start: int  # in the file
    pixels: int  # where they begin
    width: int
    height: int
    depth: int  # samples to a pixel; 0 for one bit
    maximum: int
    pam_type: bytes | None = None

    @property
    def end(self) -> int:
        row = self.width * self.depth * (1 if self.maximum < 256 else 2)
        return self.pixels + self.height * (row or (self.width + 7) // 8)


class NetpbmFile:
    """Pillow decodes all but PAM. A file of a plain-text kind holds one image."""

    def __init__(self, stream: BinaryIO, first: _Header) -> None:
        self._stream, self._headers, self._page = stream, [first], first
        self._length = stream.seek(0, io.SEEK_END)

    @staticmethod
    def open(stream: BinaryIO) -> "NetpbmFile | None":
        """The opened file, or None for a variant that plain Pillow handles."""
        first = _header_at(stream, 0)
        stream.seek(0)
        return NetpbmFile(stream, first) if first else None

    def seek_page(self, number: int) -> bool:
        while number >= len(self._headers):
            end = self._headers[-1].end
            if end >= self._length or not (header := _header_at(self._stream, end)):
                return False
            self._headers.append(header)
        self._page = self._headers[number]
        return True

    def size(self) -> tuple[int, int]:
        return self._page.width, self._page.height

    def resolution(self) -> None:
        return None

    def picture(self) -> Image.Image:
        page = self._page
        if page.end > self._length:
            raise ValueError("its pixels are cut short")
        self._stream.seek(page.start if page.pam_type is None else page.pixels)
        if page.pam_type is None:
            return open_with_pillow(self._stream, "PNM")
        data = self._stream.read(page.end - page.pixels)
        samples = np.frombuffer(data, "u1" if page.maximum < 256 else ">u2")
        if page.maximum != 255:
            levels = np.rint(np.arange(1 << 16) * (255 / page.maximum)).clip(0, 255)
            samples = levels.astype(np.uint8)[samples]
        samples = samples.reshape(page.height, page.width, page.depth)
        if page.pam_type.startswith(b"CMYK") and page.depth >= 4:
            return Image.frombytes("CMYK", self.size(), samples[:, :, :4].tobytes())
        return Image.fromarray(samples[:, :, :4] if page.depth > 1 else samples[:, :, 0])

    def close(self) -> None:
        pass


def _header_at(stream: BinaryIO, offset: int) -> _Header | None:
    stream.seek(offset)
    head = stream.read(_LONGEST_HEADER)
    skipped = len(head) - len(head.lstrip())
    if binary := _BINARY.match(head, skipped):
        width, height, kind, *rest = binary.groups()
        fields = (*rest[:2], 1 if kind == b"5" else 3, rest[2]) if kind else (width, height, 0, 1)
        width, height, depth, maximum = map(int, fields)
        return _Header(offset + skipped, offset + binary.end(), width, height, depth, maximum)
    if not head.startswith(b"P7", skipped):
        return None
    pam = _PAM.match(head, skipped)
    named = dict(_PAM_FIELD.findall(pam[1])) if pam else {}
    numbers = [named.get(name, b"") for name in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL")]
    if not pam or not all(n.isdigit() and int(n) for n in numbers) or int(numbers[3]) >> 16:
        raise ValueError("a PAM header needs WIDTH, HEIGHT, DEPTH, MAXVAL and ENDHDR")
    width, height, depth, maximum = map(int, numbers)
    kind = named.get(b"TUPLTYPE", b"")
    return _Header(offset + skipped, offset + pam.end(), width, height, depth, maximum, kind)
