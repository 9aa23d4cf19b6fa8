"""An image that is being drawn, with a record of where its words lie."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from drawing.backgrounds import Pictures
from ocrtool.formats.dawg import parse_dawg
from ocrtool.formats.traineddata import read_traineddata
from ocrtool.formats.unicharset import parse_unicharset
from ocrtool.models import BUNDLED
from ocrtool.support.arrays import Bytes, Floats, Ints
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.glyph_cache import GlyphCache
from ocrtool.train.render.randomness import Randomness

Colour = tuple[int, int, int]
BLACK, WHITE = (0, 0, 0), (255, 255, 255)

_glyphs = cache(GlyphCache)
sized = lru_cache(256)(Face.sized)


class Drawn(NamedTuple):
    image: Bytes  # grey or RGB
    text: str  # all of it, in reading order
    items: Sequence[str]  # its words; a line that was pasted whole is one item
    places: Ints  # for each pixel, the number of the item whose box it is in, from 1
    psm: int = 3
    whitelist: str = ""


@cache
def common_words() -> list[str]:
    model = read_traineddata(BUNDLED / "eng.traineddata")
    letters = parse_unicharset(model.text("unicharset"), "eng")
    words = map(letters.decode, parse_dawg(model["freq-dawg"], "eng").words())
    return [word for word in words if word.isascii() and word.isalpha() and word.islower()]


def plain_line(rng: Randomness) -> str:
    words = rng.choices(common_words(), k=rng.randint(3, 9))
    return " ".join(word + rng.choices(("", ",", "."), (12, 1, 1))[0] for word in words)


@dataclass(frozen=True)
class Materials:
    """Only the faces are needed. The rest makes pages more varied."""

    faces: Sequence[Face]
    display_faces: Sequence[Face] = ()
    pictures: Pictures = field(default_factory=Pictures)
    photographs: Sequence[Bytes] = ()  # RGB
    prose: Callable[[Randomness], str] = plain_line
    foreign_prose: Callable[[Randomness], str] = plain_line
    item: Callable[[Randomness], str] | None = None  # a code, a sum or an entry of a table
    documents: Sequence[Path] = ()  # pages with box files of their lines
    # Each gives the ink of a line, from 0 to 1, and its text. The first is handwriting.
    scripts: Sequence[Callable[[Randomness], tuple[Floats, str]]] = ()

    def face(self, rng: Randomness, text: str = "az", display: bool = False) -> Face:
        """One that has all of `text`, and small letters."""
        faces = (display and self.display_faces) or self.faces
        for face in rng.choices(faces, k=20):
            if can_draw(face, text):
                break
        return face


def can_draw(face: Face, text: str) -> bool:
    return (
        all(map(_glyphs(face).has, set(text) - {"\n", "\t"}))
        and not _glyphs(face).has_only_capitals
    )


def colours(rng: Randomness) -> tuple[Colour, Colour]:
    """(ink, ground): most often black on white, and never hard to tell apart."""
    if rng.happens(0.4):
        return BLACK, WHITE
    dark, light = (tuple(rng.randint(*span) for _ in "rgb") for span in ((0, 110), (205, 255)))
    return (light, dark) if rng.happens(0.45) else (dark, light)


class Sheet:
    def __init__(self, width: float, height: float, ground: Colour | Bytes = WHITE) -> None:
        size = max(round(width), 8), max(round(height), 8)
        is_picture = isinstance(ground, np.ndarray)
        self.image = Image.fromarray(ground) if is_picture else Image.new("RGB", size, ground)
        self.pen = ImageDraw.Draw(self.image)
        self.places, self.items = np.zeros(size[::-1], np.int32), []

    def write(
        self, text: str, x: float, baseline: float, font: ImageFont.FreeTypeFont,
        ink: Colour = BLACK, right: float = np.inf, **options: object,
    ) -> float:  # fmt: skip
        """As many of its words as fit left of `right`. Returns where the next could begin."""
        for word in text.split():
            left, top, end, bottom = font.getbbox(word, anchor="ls")
            box = [round(edge) for edge in (x + left, baseline + top, x + end, baseline + bottom)]
            if box[2] > min(right, self.image.width) or min(box) < 0 or box[3] > self.image.height:
                break
            self.pen.text((round(x), round(baseline)), word, ink, font, "ls", **options)
            self.record(word, *box)
            x += font.getlength(word + " ")
        return x

    def paint(
        self, amounts: Floats, x: float, y: float, ink: Colour = BLACK, text: str = ""
    ) -> None:
        """`amounts` of ink, from 0 to 1. They are a figure, unless they show a `text`."""
        mask = Image.fromarray((255 * np.clip(amounts, 0, 1)).astype(np.uint8))
        self.image.paste(ink, (round(x), round(y)), mask)
        if text:
            self.record(text, round(x), round(y), round(x) + mask.width, round(y) + mask.height)

    def record(self, text: str, left: int, top: int, right: int, bottom: int) -> None:
        self.items.append(text)
        self.places[max(top, 0) : max(bottom, top + 1), max(left, 0) : right] = len(self.items)

    def is_free(self, left: float, top: float, width: float, height: float) -> bool:
        area = self.places[round(top) : round(top + height), round(left) : round(left + width)]
        return not area.any()

    def drawn(self, psm: int = 3, text: str | None = None) -> Drawn:
        pixels = np.array(self.image)
        pixels = pixels if np.ptp(pixels[::3, ::3], axis=2).any() else pixels[..., 0].copy()
        text = " ".join(self.items) if text is None else text
        return Drawn(pixels, text, self.items, self.places, psm)


def warped(drawn: Drawn, matrix: Floats, size: tuple[int, int] | None = None) -> Drawn:
    """By a perspective map of 3 x 3."""
    size = size or drawn.places.shape[::-1]
    image = cv2.warpPerspective(drawn.image, matrix, size, borderMode=cv2.BORDER_REPLICATE)
    places = cv2.warpPerspective(np.float32(drawn.places), matrix, size, flags=cv2.INTER_NEAREST)
    return drawn._replace(image=image, places=places.astype(np.int32))


def scaled(drawn: Drawn, scale: float) -> Drawn:
    image = cv2.resize(drawn.image, None, None, scale, scale, cv2.INTER_AREA)
    places = cv2.resize(drawn.places, image.shape[1::-1], interpolation=cv2.INTER_NEAREST_EXACT)
    return drawn._replace(image=image, places=places)


def tilted(drawn: Drawn, degrees: float) -> Drawn:
    height, width = drawn.places.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    return warped(drawn, np.vstack([turn, (0, 0, 1)]))


def worn(drawn: Drawn, rng: Randomness, harm: float = 1.0) -> Drawn:
    """Blurred, noisy and compressed."""
    image = cv2.GaussianBlur(np.float32(drawn.image), (0, 0), 0.3 + harm * rng.uniform(0, 0.6))
    noise = rng.noise(drawn.places.shape, 0.6) * (harm * rng.uniform(0, 7))
    pixels = (image.T + noise.T).T.clip(0, 255).astype(np.uint8)
    coded = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(40, 95)])[1]
    return drawn._replace(image=cv2.imdecode(coded, cv2.IMREAD_UNCHANGED))
