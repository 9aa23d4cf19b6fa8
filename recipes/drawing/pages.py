"""Small pages of every kind, with all that a line finder mistakes for text."""

import string
from itertools import pairwise

import cv2
import numpy as np
from PIL import ImageFont

from drawing import camera, figures, short, textless
from drawing.artwork import artwork
from drawing.sheet import (
    BLACK,
    WHITE,
    Colour,
    Drawn,
    Materials,
    Sheet,
    can_draw,
    colours,
    scaled,
    sized,
    tilted,
    warped,
    worn,
)
from ocrtool.train.render.degradation import blurred
from ocrtool.train.render.fonts import Face
from ocrtool.train.render.lines import LineSetter
from ocrtool.train.render.randomness import Randomness
from ocrtool.train.samples.from_boxes import read_boxes
from ocrtool.train.samples.line_boxes import boxed_lines


def _prose(materials: Materials, face: Face, rng: Randomness, count: int = 3) -> str:
    words = " ".join(materials.prose(rng) for _ in range(count)).split()
    return " ".join(word for word in words if can_draw(face, word))


def _label(materials: Materials, face: Face, rng: Randomness) -> str:
    text = " ".join(_prose(materials, face, rng, 1).split()[: rng.choice((1, 1, 2, 3))])
    return rng.choice((text, text.title(), text.upper())) if text.isascii() else text


def _cell(materials: Materials, face: Face, rng: Randomness) -> str:
    kinds = (
        short.value, short.number, short.word, short.serial, short.lettered,
        lambda rng: rng.choice(string.ascii_letters + "-–*xXxOI0"), materials.item or short.code,
    )  # fmt: skip
    text = rng.choices(kinds, (6, 5, 3, 2, 1.5, 3, 7))[0](rng)
    if rng.happens(0.06):  # a letter of which a network is unsure
        text = " ".join(rng.sample((rng.choice("OOO0oIl1"), rng.choice((text, f"({text})"))), 2))
    return text if can_draw(face, text) else "0"


def _leader(
    sheet: Sheet, left: float, right: float, y: float, font: ImageFont.FreeTypeFont, signs: str
) -> None:
    count = int(max(right - left, 0) / font.getlength(signs))
    sheet.pen.text((left, y), signs * count, BLACK, font, "ls")


def _add_figure(sheet: Sheet, materials: Materials, rng: Randomness, ink: Colour = BLACK) -> None:
    side = round(rng.between(30, 300))
    figure = figures.any_figure(side, materials.pictures, rng)
    _add_anywhere(sheet, figure[: np.flatnonzero(figure.any(axis=1)).max(initial=0) + 1], ink, rng)


def _add_anywhere(sheet: Sheet, amounts: np.ndarray, ink: Colour, rng: Randomness) -> None:
    for _ in range(12):
        x, y = (
            rng.uniform(0, max(a - b, 0))
            for a, b in zip(sheet.image.size, amounts.shape[::-1], strict=True)
        )
        if sheet.is_free(x, y, *amounts.shape[::-1]):
            sheet.paint(amounts, x, y, ink)
            return


def _add_script(sheet: Sheet, script, x: float, y: float, height: float, rng: Randomness) -> None:
    ink, text = script(rng)
    scale = min(height / len(ink), (sheet.image.width - x - 4) / ink.shape[1])
    if scale > 0.6 * height / len(ink) and y + height < sheet.image.height:
        ink = cv2.resize(ink, None, None, scale, scale, cv2.INTER_AREA)
        sheet.paint((ink - 0.1) * 1.2, x, y, BLACK, text)


def _scanned(sheet: Sheet, size: float, psm: int, rng: Randomness) -> Drawn:
    return _worn_by_scanner(sheet.drawn(psm), size, rng)


def _worn_by_scanner(drawn: Drawn, size: float, rng: Randomness) -> Drawn:
    """With dirt, shadows and the other side's print."""
    drawn = tilted(drawn, rng.gauss(0, 0.5))
    gray = drawn.image if drawn.image.ndim == 2 else drawn.image[..., 1]
    ink, shape = 1 - np.float32(gray) / 255, gray.shape
    if rng.happens(0.2):
        ink = np.maximum(
            ink, blurred(np.roll(ink[:, ::-1], rng.randrange(40), 0), 1.2) * rng.uniform(0.1, 0.45)
        )
    if rng.happens(0.55):
        uneven = rng.noise(shape, 10.0) * rng.uniform(0, 0.5)
        ink = np.maximum(
            ink, rng.noise(shape, rng.choice((0.7, 1.2, 2.0))) + uneven > rng.uniform(3.2, 4.5)
        )
    for side in (ink, ink[::-1], ink.T, ink.T[::-1]):
        if rng.happens(0.25):  # the page's edge, whole or in scraps
            depth, start = rng.randint(3, round(size)), rng.choice((0, rng.randint(0, round(size))))
            ragged = rng.noise((depth, side.shape[1]), rng.choice((1.2, 2.0, 3.0, 5.0)))
            band = side[start : start + depth]
            np.maximum(band, ragged > rng.uniform(-1.5, 1.5), out=band)
    if rng.happens(0.5):
        ink = ink * (1 + rng.noise(shape, rng.choice((0.7, 1.2, 10.0))) * rng.uniform(0.05, 0.22))
    if size > 15 and rng.happens(0.6):
        ink = blurred(ink, rng.uniform(0.3, size / 28)) > rng.uniform(0.25, 0.5)
        return drawn._replace(image=np.uint8(~ink) * np.uint8(255))
    paper = rng.uniform(190, 255)
    return worn(
        drawn._replace(image=np.uint8(paper * (1 - ink.clip(0, 1) * rng.uniform(0.6, 1)))),
        rng,
        size / 25,
    )


def book(materials: Materials, rng: Randomness) -> Drawn:
    size, face = round(rng.between(16, 36)), materials.face(rng)
    sheet, font = Sheet(size * rng.uniform(22, 34), size * rng.uniform(14, 30)), sized(face, size)
    left, right, y = 2.5 * size, sheet.image.width - 2.5 * size, 2.5 * size
    if rng.happens(0.6):
        sheet.write(short.number(rng), rng.choice((left, right / 2, right - size)), y, font)
        y += size * rng.uniform(1.5, 3)
    while y < sheet.image.height - 2 * size:
        if rng.happens(0.06):
            own = sized(materials.face(rng), round(size * rng.between(0.7, 2.5)))
            y += own.size
            sheet.write(
                _label(materials, face, rng), rng.uniform(left, right / 2), y, own, right=right
            )
        elif rng.happens(0.05):
            y += size * rng.uniform(2, 9)  # room for a figure
        else:
            text = _prose(materials, face, rng)
            sheet.write(
                text,
                left,
                y,
                font,
                right=right if rng.happens(0.85) else rng.uniform(2 * left, right),
            )
        y += 1.3 * size
    for _ in range(rng.choice((0, 2, 5))):
        _add_figure(sheet, materials, rng)
    return _scanned(sheet, size, rng.choice((3, 3, 6)), rng)


def form(materials: Materials, rng: Randomness) -> Drawn:
    size, face, typed = round(rng.between(11, 26)), materials.face(rng), materials.face(rng)
    sheet, font = Sheet(size * rng.uniform(28, 44), size * rng.uniform(14, 26)), sized(face, size)
    y, width = 2.5 * size, sheet.image.width
    while y < sheet.image.height - 2 * size:
        for x in (2 * size, width * rng.uniform(0.52, 0.6))[: rng.randint(1, 2)]:
            right = x + 0.38 * width
            x = sheet.write(
                _label(materials, face, rng) + rng.choice(("", ":")), x, y, font, right=right
            )
            if rng.happens(0.6) and x < right:
                sheet.pen.line((x, y + 2, right, y + 2), BLACK, rng.randint(1, 2))
            x += size * rng.uniform(0.3, 2)
            if materials.scripts and rng.happens(0.25):
                _add_script(sheet, materials.scripts[0], x, y - 1.4 * size, 2 * size, rng)
                break
            if rng.happens(0.7):
                entry = rng.choice((_cell(materials, typed, rng), _label(materials, typed, rng)))
                sheet.write(
                    entry, x, y - rng.uniform(-1, 0.3 * size), sized(typed, size), right=right
                )
        if rng.happens(0.25):
            sheet.pen.rectangle(
                (1.5 * size, y - 1.3 * size, width * rng.choice((0.5, 0.95)), y + 0.6 * size),
                outline=BLACK,
            )
        y += size * rng.uniform(1.8, 3.2)
    for _ in range(rng.randint(0, 3)):
        _add_anywhere(sheet, figures.stamp(round(size * rng.uniform(2, 8)), rng), BLACK, rng)
        _add_figure(sheet, materials, rng)
    return _scanned(sheet, size, 3, rng)


def _rows_of_cells(materials: Materials, size: int, columns: int, rng: Randomness) -> Sheet:
    face, leading = materials.face(rng), size * rng.uniform(1.25, 2)
    font, edges = (
        sized(face, size),
        np.cumsum([1.5, 11, *(rng.between(4, 12) for _ in range(columns))]) * size,
    )
    sheet, is_ruled = (
        Sheet(edges[-1] + size, leading * rng.randint(7, 16)),
        leading > 1.5 * size and rng.happens(0.5),
    )
    ticks = _cell(materials, face, rng), rng.choice("xxXo*+-")
    repeated = {x: rng.choice(ticks) for x in edges if rng.happens(0.2)}
    for y in np.arange(2 * leading, sheet.image.height - leading, leading):
        if not is_ruled and rng.happens(0.1):
            _leader(sheet, edges[0], edges[-1], y, font, rng.choice(("-", "=", "- ", "_")))
            continue
        end = sheet.write(_label(materials, face, rng), edges[0], y, font, right=edges[1] - size)
        if not is_ruled and rng.happens(0.1):
            _leader(sheet, end, edges[1] - size, y, font, ". ")
        for x, right in pairwise(edges[1:]):
            text = repeated.get(x) or _cell(materials, face, rng)
            sheet.write(text * rng.happens(0.85), x, y, font, right=right - size / 2)
        if is_ruled:
            sheet.pen.line((size, y + 0.4 * size, edges[-1], y + 0.4 * size), BLACK)
    for x in edges - size / 2 if is_ruled and rng.happens(0.6) else ():
        sheet.pen.line((x, leading, x, sheet.image.height - leading), BLACK)
    return sheet


def ledger(materials: Materials, rng: Randomness) -> Drawn:
    size = round(rng.between(10, 28))
    sheet = _rows_of_cells(materials, size, rng.randint(2, 4), rng)
    if rng.happens(0.3):
        return scaled(sheet.drawn(), rng.uniform(7, 11) / size)
    return _scanned(sheet, size, 3, rng) if rng.happens(0.5) else sheet.drawn()


def document(materials: Materials, rng: Randomness) -> Drawn:
    """A part of a real page or screenshot. It needs `Materials.documents`."""
    path = rng.choice(materials.documents)
    page = cv2.imread(str(path))
    top = rng.randrange(len(page) * 2 // 3)
    sheet = Sheet(page.shape[1], len(page) // 3, page[top : top + len(page) // 3])
    ground, heights = sheet.image.getpixel((0, 0)), []
    for line in boxed_lines(read_boxes(path.with_suffix(".box")), [len(page)]):
        left, above, right, below = np.subtract(line.box, (0, top, 0, top)).tolist()
        if above > 0 and below < sheet.image.height:
            sheet.record(line.text, left, above, right, below)
            heights.append(below - above)
        elif min(below, sheet.image.height - above) > 0.5 * (below - above):  # else it is illegible
            sheet.pen.rectangle((left - 2, above - 2, right + 2, below + 2), ground)
    if path.parent.name != "print" or not heights:
        return sheet.drawn()
    size = rng.between(9, 36)
    drawn = scaled(sheet.drawn(), min(size / np.median(heights), 1))
    return _worn_by_scanner(drawn, size, rng) if rng.happens(0.7) else drawn


def _scenery(materials: Materials, width: int, height: int, rng: Randomness) -> np.ndarray:
    if rng.happens(0.4):
        return artwork(width, height, rng)
    if not materials.photographs:
        coarse = [rng.noise((height // 30 + 2, width // 30 + 2), 0.0) for _ in "rgb"]
        return (
            cv2.resize(128 + 50 * np.dstack(coarse), (width, height)).clip(0, 255).astype(np.uint8)
        )
    photograph = np.rot90(rng.choice(materials.photographs), rng.randrange(4))
    scale = min(rng.between(0.5, 3), len(photograph) / height, photograph.shape[1] / width)
    rows, columns = int(height * scale), int(width * scale)
    top, left = (
        rng.randint(0, len(photograph) - rows),
        rng.randint(0, photograph.shape[1] - columns),
    )
    part = cv2.resize(photograph[top : top + rows, left : left + columns], (width, height))
    return cv2.convertScaleAbs(part[..., rng.sample(range(3), 3)], alpha=rng.between(0.7, 2))


def _in_perspective(drawn: Drawn, rng: Randomness, strength: float, size: tuple[int, int]) -> Drawn:
    height, width = drawn.places.shape
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    moved = corners + [[rng.gauss(0, strength * min(width, height)) for _ in "xy"] for _ in corners]
    moved += (np.array(size) - (width, height)) / 2
    return warped(drawn, cv2.getPerspectiveTransform(corners, np.float32(moved)), size)


def receipt(materials: Materials, rng: Randomness) -> Drawn:
    size = round(rng.between(13, 28))
    paper = _rows_of_cells(materials, size, rng.randint(1, 2), rng)
    _add_anywhere(paper, 1 - textless.bar_code(rng)[:40] / 255, BLACK, rng)
    if rng.happens(0.35):
        return _scanned(paper, size, rng.choice((3, 6)), rng)
    margin = rng.randint(15, 90)
    width, height = (side + 2 * margin for side in paper.image.size)
    sheet = Sheet(width, height, _scenery(materials, width, height, rng))
    sheet.image.paste(paper.image, (margin, margin))
    sheet.items, sheet.places = paper.items, np.pad(paper.places, margin)
    drawn = _in_perspective(sheet.drawn(), rng, 0.025, (width, height))
    light = cv2.resize(rng.noise((5, 5), 0.0), (width, height), interpolation=cv2.INTER_CUBIC)
    image = (drawn.image.T * rng.uniform(0.45, 0.8) + 45) * (1 + 0.1 * light.T)
    drawn = drawn._replace(image=image.T.clip(0, 255).astype(np.uint8))
    scale = min(rng.between(9, 24) / size, 1)
    return worn(scaled(drawn, scale), rng, scale * size / 12)


def screen(materials: Materials, rng: Randomness) -> Drawn:
    size, face, (ink, ground) = rng.between(10, 22), materials.face(rng), colours(rng)
    sheet, y = Sheet(rng.uniform(250, 700), rng.uniform(90, 380), ground), 0.0
    while (
        y := y + 2.2 * (own := round(size * rng.choice((0.8, 1, 1, 1, 1.3, 2.5))))
    ) < sheet.image.height - own:
        x, font = rng.uniform(5, 60), sized(face, own)
        while x < sheet.image.width - 3 * own:
            if rng.happens(0.35):
                sheet.paint(materials.pictures.icon(round(1.2 * own), rng), x, y - own, ink)
                x += own * rng.uniform(1.5, 2.2)
            kinds = (
                _label(materials, face, rng),
                _cell(materials, face, rng),
                _prose(materials, face, rng, 1),
                "",
            )
            text, colour = rng.choices(kinds, (6, 2, 2, 2))[0], ink
            if rng.happens(0.25):  # a button
                colour, fill = colours(rng)
                box = x - own / 2, y - 1.2 * own, x + font.getlength(text) + own / 2, y + own / 2
                sheet.pen.rounded_rectangle(box, rng.randint(0, 6), fill, rng.choice((ink, None)))
            x = sheet.write(text, x, y, font, colour) + own * rng.between(2, 15)
        y += own * rng.choice((0, 0, 4))
    for _ in range(rng.randint(0, 3)):
        _add_figure(sheet, materials, rng, ink)
    return worn(sheet.drawn(), rng, 0.2) if rng.happens(0.3) else sheet.drawn()


def picture(materials: Materials, rng: Randomness, signs: int = 0) -> Drawn:
    width, height = rng.randint(300, 700), rng.randint(220, 480)
    sheet = Sheet(width, height, _scenery(materials, width, height, rng))
    for _ in range(signs):
        face, size, (ink, ground) = (
            materials.face(rng, display=True),
            round(rng.between(14, 90)),
            colours(rng),
        )
        text, font = _label(materials, face, rng), sized(face, size)
        length = font.getlength(text)
        x, y = rng.uniform(5, max(width - length, 5)), rng.uniform(size, height - size / 2)
        if sheet.is_free(max(x - size, 0), max(y - 1.5 * size, 0), length + 2 * size, 2.4 * size):
            if on_board := rng.happens(0.6):
                sheet.pen.rectangle(
                    (x - size / 2, y - 1.1 * size, x + length + size / 2, y + size / 2), ground
                )
            rim = size // 14 * (not on_board and rng.happens(0.7))
            sheet.write(text, x, y, font, ink, stroke_width=rim, stroke_fill=ground)
    for _ in range(rng.choice((0, 0, 2, 5))):
        _add_figure(sheet, materials, rng, rng.choice(colours(rng)))
    drawn = _in_perspective(sheet.drawn(), rng, rng.choice((0, 0.04, 0.1)), (width, height))
    return worn(drawn, rng, rng.uniform(0, 2))


def scene(materials: Materials, rng: Randomness) -> Drawn:
    return picture(materials, rng, rng.randint(1, 6))


def manuscript(materials: Materials, rng: Randomness) -> Drawn:
    """Or a page of old or worn print. It needs `Materials.scripts`."""
    script, height = rng.choice(materials.scripts), rng.uniform(30, 56)
    sheet = Sheet(height * 24, height * rng.uniform(4, 10), WHITE)
    for y in np.arange(height, sheet.image.height, height * rng.uniform(0.9, 1.4)):
        _add_script(sheet, script, height * rng.uniform(0.8, 1.5), y, height, rng)
    return _scanned(sheet, height / 2, 3, rng)


def line(materials: Materials, rng: Randomness) -> Drawn:
    """Cut from a page, for `--psm 7`."""
    face, size = materials.face(rng), round(rng.between(14, 36))
    if materials.scripts and rng.happens(0.65):
        ink, text = rng.choice(materials.scripts)(rng)
        sheet = Sheet(*ink.shape[::-1])
        sheet.paint(0.1 + 0.8 * ink, 0, 0, BLACK, text)
    else:
        text, font = _prose(materials, face, rng, 1), sized(face, size)
        sheet = Sheet(font.getlength(text) + size, 1.6 * size)
        sheet.write(text, size / 2, 1.15 * size, font)
    return worn(sheet.drawn(7), rng, size / 20)


def _photographed(text: str, psm: int, materials: Materials, rng: Randomness) -> Drawn:
    typeset = LineSetter([materials.face(rng, display=rng.happens(0.5))]).set(text, rng)
    gray = camera.photographed(
        typeset, None, materials.pictures, rng, psm == 8 and rng.happens(0.2)
    )
    return Drawn(gray, typeset.text, [typeset.text], np.ones(gray.shape, np.int32), psm)


def sign(materials: Materials, rng: Randomness) -> Drawn:
    """A word cut from a photograph."""
    text = rng.choice((*5 * [short.word], short.number))(rng)
    return _photographed(
        rng.choice((str.upper, str.title, str))(text), rng.choice((8, 8, 7)), materials, rng
    )


def glyph(materials: Materials, rng: Randomness) -> Drawn:
    text = rng.choice((short.character(rng), chr(rng.randint(33, 126))))
    if rng.happens(0.5):
        return short.set_rows([[text]], materials, rng)._replace(psm=10)
    return _photographed(text, 10, materials, rng)


KINDS = {
    kind.__name__: kind
    for kind in (
        book,
        form,
        ledger,
        document,
        receipt,
        screen,
        scene,
        picture,
        manuscript,
        line,
        sign,
        glyph,
    )
}


def draw(kind: str, seed: object, materials: Materials) -> Drawn:
    return KINDS[kind](materials, Randomness(f"{kind} {seed}"))
