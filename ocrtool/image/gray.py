"""Any kind of pixel -> 8-bit grey, and 8-bit colour."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ocrtool.support.arrays import Bytes, Gray
from ocrtool.support.bands import bands

_DEEP_MODES = ("I", "F", "I;16", "I;16L", "I;16B", "I;16N")
_SAMPLE_SIDE = 400  # statistics are taken from about this many rows and columns
_LIGHT_INK = 170  # ink on transparency that is lighter than this was meant for a dark ground
_LETTERS_RIM = 0.05  # the share of letters that borders on their ground; a sheet has less
_COLOUR_GAIN = 3.0  # colour replaces luminance only where it has this many times the spread
_LEAST_TINT = 24  # between the channels of some pixel, in a picture that is not grey
_MOST_COLOUR_PIXELS = 25_000_000


def to_gray(image: Image.Image) -> Gray:
    """(H, W) uint8, 0 = black. Ink on transparency comes out dark on white, whatever its colour."""
    if image.mode in _DEEP_MODES:
        return to_8_bits(_pixels(image))
    if image.has_transparency_data:
        return _from_transparent(image)
    if image.mode == "1":
        return _pixels(image).view(np.uint8)  # Pillow keeps a white bit as 255
    if image.mode == "LAB":
        return _pixels(image, lambda band: band.getchannel("L"))
    return _from_colour(image)


def to_colour(image: Image.Image) -> Bytes | None:
    """(H, W, 3) RGB. None if the picture is grey, see-through, or too large to keep twice."""
    if image.mode not in ("RGB", "RGBA", "P", "CMYK", "YCbCr"):
        return None
    if image.width * image.height > _MOST_COLOUR_PIXELS:
        return None
    red, green, blue, alpha = np.asarray(_sample(image).convert("RGBA"), np.int16).T
    if alpha.min() < 255 or max(abs(red - green).max(), abs(blue - green).max()) < _LEAST_TINT:
        return None
    return _pixels(image, None if image.mode == "RGB" else lambda band: band.convert("RGB"))


def to_8_bits(values: NDArray[Any]) -> Bytes:
    """Scale samples of any type to uint8. They may use any part of their range, such as 12 bits."""
    if values.dtype == np.uint8:
        return values
    if values.dtype.kind == "f":
        values = np.nan_to_num(values, posinf=0, neginf=0)
    low, high = min(float(values.min()), 0.0), float(values.max())
    levels = np.zeros(values.shape, np.uint8)
    for top, bottom in bands(len(values), values[:1].size) if high > low else ():
        band = values[top:bottom].astype(np.float64)
        levels[top:bottom] = (band - low) * (255 / (high - low)) + 0.5
    return levels


def _from_transparent(image: Image.Image) -> Gray:
    if image.mode not in ("RGBA", "LA"):
        image = image.convert("LA" if image.mode == "La" else "RGBA")
    if image.getchannel("A").getextrema()[0] == 255:
        return _from_colour(image)
    sample = _sample(image)
    is_light = _is_light_ink(np.asarray(sample.convert("L")), np.asarray(sample.getchannel("A")))

    def on_white(band: Image.Image) -> Image.Image:
        gray = band.convert("L").point(range(255, -1, -1)) if is_light else band.convert("L")
        return Image.composite(gray, Image.new("L", gray.size, 255), band.getchannel("A"))

    return _pixels(image, on_white)


def _is_light_ink(gray: Gray, alpha: Gray) -> bool:
    """Whether a transparent image's text is light, perhaps with a dark outline as in subtitles.

    Light paper with transparent corners does not count, since it has dark ink on it.
    """
    shows = alpha > alpha.max() // 2
    inner = shows[:-2, 1:-1] & shows[2:, 1:-1] & shows[1:-1, :-2] & shows[1:-1, 2:]
    shown, rim = gray[shows], gray[1:-1, 1:-1][shows[1:-1, 1:-1] & ~inner]
    if rim.size > _LETTERS_RIM * shown.size and np.median(rim) < 255 - _LIGHT_INK:
        return float(np.percentile(shown, 80)) > _LIGHT_INK
    return 0 < shown.size < gray.size / 2 and float(np.percentile(shown, 1)) > _LIGHT_INK


def _from_colour(image: Image.Image) -> Gray:
    """Luminance, unless ink and paper differ in hue alone: then the channel that differs most."""
    if image.mode in ("L", "LA"):
        return _pixels(image, None if image.mode == "L" else lambda band: band.getchannel("L"))
    sample = _sample(image).convert("RGB")
    spreads = _spreads(sample)
    if spreads.max() > _COLOUR_GAIN * _spreads(sample.convert("L"))[0] + 1:
        return _pixels(image, lambda band: band.convert("RGB").getchannel(int(spreads.argmax())))
    return _pixels(image, lambda band: band.convert("L"))


def _spreads(image: Image.Image) -> NDArray[Any]:
    """The standard deviation of each channel."""
    shares = np.reshape(image.histogram(), (-1, 256)) / (image.width * image.height)
    deviations = np.arange(256) - (shares @ np.arange(256))[:, None]
    return np.asarray(np.sqrt((shares * deviations**2).sum(axis=1)))


def _pixels(
    image: Image.Image, convert: Callable[[Image.Image], Image.Image] | None = None
) -> NDArray[Any]:
    """The converted image as an array. `np.asarray` alone would hold two more copies at once."""

    def values(part: Image.Image) -> NDArray[Any]:
        return np.asarray(convert(part) if convert else part)

    spans = list(bands(image.height, image.width))
    if len(spans) < 2:
        return values(image)
    pixel = values(image.crop((0, 0, 1, 1)))
    result = np.empty((image.height, image.width, *pixel.shape[2:]), pixel.dtype)
    for top, bottom in spans:  # as bytes, since a white bit must stay 255
        band = values(image.crop((0, top, image.width, bottom)))
        result.view(np.uint8)[top:bottom] = band.view(np.uint8)
    return result


def _sample(image: Image.Image) -> Image.Image:
    size = min(image.width, _SAMPLE_SIDE), min(image.height, _SAMPLE_SIDE)
    return image.resize(size, Image.Resampling.NEAREST)
