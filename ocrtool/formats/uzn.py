"""Zone files (`.uzn`): a block of the page to a line, as `left top width height [label]`."""

from ocrtool.errors import InputError
from ocrtool.page import Box
from ocrtool.support.files import numbered_lines

_LARGEST = 2**30  # no image is this wide, and the sum of two such numbers fits 32 bits


def parse_uzn(text: str, source: str) -> tuple[Box, ...]:
    """The zones in the file's order, in pixels from the image's top left."""
    return tuple(_zone(line, f"{source}:{number}") for number, line in numbered_lines(text))


def _zone(line: str, place: str) -> Box:
    try:
        left, top, width, height = numbers = [int(field) for field in line.split()[:4]]
    except ValueError:
        raise InputError(f"{place}: a zone is 'left top width height label', in pixels") from None
    if width < 0 or height < 0 or max(map(abs, numbers)) >= _LARGEST:
        raise InputError(f"{place}: a zone of {width} x {height} at {left}, {top} is on no image")
    return Box(left, top, left + width, top + height)
