"""TIFF pages with deep, signed, planar or premultiplied samples, and big-endian BigTIFF."""

import io
import logging
from typing import Any, BinaryIO

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageOps, TiffImagePlugin
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT

from ocrtool.image.gray import to_8_bits
from ocrtool.image.raster import ORIENTATION, open_with_pillow, shown_resolution
from ocrtool.support.arrays import Bytes

_FAX = (2, 3, 4)  # the compressions of CCITT
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)  # its decoder turns YCbCr into RGB
_FAX_TAGS = (256, 257, 259, 262, 266, 278, 292, 293)
_MODES = {PHOTOMETRIC.RGB: "RGB", PHOTOMETRIC.YCBCR: "YCbCr", PHOTOMETRIC.SEPARATED: "CMYK"}
_MOST_SAMPLES = 8  # to a pixel

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # faults become one line here


class RareTiff:
    def __init__(self, stream: BinaryIO) -> None:
        stream.seek(0)
        self._file = tifffile.TiffFile(stream, name="image.tif", is_lsm=False, is_ndpi=False)
        self._page: Any = None

    def seek_page(self, number: int) -> bool:
        pages, handle = self._file.pages, self._file.filehandle
        try:
            self._page = pages.get(number)
        except IndexError:
            handle.seek(pages.next_page_offset or 0)
            size = self._file.tiff.offsetsize
            if number and handle.read(size) == bytes(size):
                return False
            raise ValueError("the chain of its pages is broken") from None
        return True

    def size(self) -> tuple[int, int]:
        return self._page.imagewidth, self._page.imagelength

    def resolution(self) -> tuple[float, float] | None:
        if self._page.resolutionunit == RESUNIT.NONE:
            return None
        return shown_resolution(self._page.get_resolution(RESUNIT.INCH), self._orientation())

    def picture(self) -> Image.Image:
        page = self._page
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
        if max(ends) > self._file.filehandle.size or len(page.dataoffsets) < np.prod(page.chunked):
            raise ValueError("its pixels are cut short")
        if page.samplesperpixel * page.imagedepth > _MOST_SAMPLES:
            raise ValueError(f"it has more than {_MOST_SAMPLES} samples to a pixel")
        image = self._fax() if page.compression in _FAX else self._from_samples()
        image.getexif()[ORIENTATION] = self._orientation()
        return ImageOps.exif_transpose(image)

    def _orientation(self) -> int:
        value = self._page.tags.valueof(ORIENTATION, 1)
        return int(value) if isinstance(value, int) else 1

    def _fax(self) -> Image.Image:
        """Decode a fax page with Pillow, since the decoder of imagecodecs can loop for ever."""
        page, handle = self._page, self._file.filehandle
        if page.is_tiled:
            raise ValueError("it is a fax in tiles")
        tags = TiffImagePlugin.ImageFileDirectory_v2()
        tags.update({code: int(page.tags[code].value) for code in _FAX_TAGS if code in page.tags})
        strips = []
        for offset, count in zip(page.dataoffsets, page.databytecounts, strict=True):
            handle.seek(offset)
            strips.append(handle.read(count))
        tags[TiffImagePlugin.STRIPBYTECOUNTS] = page.databytecounts
        tags[TiffImagePlugin.STRIPOFFSETS] = np.cumsum([0, *page.databytecounts[:-1]]).tolist()
        file = io.BytesIO()
        tags.save(file)  # which adds its own length to the offsets
        return open_with_pillow(io.BytesIO(b"".join([file.getvalue(), *strips])), "TIFF").copy()

    def _from_samples(self) -> Image.Image:
        page = self._page
        # Its axes are plane, depth, row, column and sample.
        stored = page.asarray(squeeze=False, maxworkers=1)[:, 0]
        samples = stored[0] if len(stored) == 1 else np.moveaxis(stored[..., 0], 0, 2)
        if page.photometric == PHOTOMETRIC.PALETTE:
            colours = to_8_bits(page.colormap.T)[samples[..., 0].astype(np.intp)]
            return Image.fromarray(colours)
        mode = _MODES.get(page.photometric, "L")
        mode = "RGB" if mode == "YCbCr" and page.compression in _JPEG else mode
        count = Image.getmodebands(mode)
        levels = self._levels(samples[..., :count])
        if page.photometric == PHOTOMETRIC.MINISWHITE:
            levels = ~levels
        image = Image.frombytes(mode, self.size(), levels.tobytes())
        extra = next(iter(page.extrasamples), EXTRASAMPLE.UNSPECIFIED)
        if extra == EXTRASAMPLE.UNSPECIFIED or mode not in ("L", "RGB"):
            return image
        if extra == EXTRASAMPLE.ASSOCALPHA:  # the samples are already multiplied by it
            whole = self._levels(samples[..., : count + 1])
            return Image.frombytes(mode + "a", self.size(), whole.tobytes()).convert(mode + "A")
        image.putalpha(Image.fromarray(self._levels(samples[..., count])))
        return image

    def _levels(self, samples: NDArray[Any]) -> Bytes:
        shallow = self._page.bitspersample < 8  # which come as bytes, and so look like levels
        return to_8_bits(samples.astype(np.uint16) if shallow else samples)
