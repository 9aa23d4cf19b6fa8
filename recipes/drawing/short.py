"""Clear, short texts on a plain ground, and images of that size which hold none."""

import string
from collections.abc import Callable

import cv2
import numpy as np

from drawing import figures, textless
from drawing.sheet import (
    BLACK,
    WHITE,
    Drawn,
    Materials,
    Sheet,
    can_draw,
    colours,
    common_words,
    plain_line,
    sized,
    tilted,
    worn,
)
from ocrtool.train.render.randomness import Randomness

Rows = list[list[str]]
Kind = Callable[[Materials, Randomness], Drawn]

_LETTERS = "".join(sorted(set(string.ascii_letters) - set("IlOo")))  # which no font tells apart
_CAPITALS = "".join(filter(str.isupper, _LETTERS))


def word(rng: Randomness) -> str:
    return rng.choice(common_words())


def number(rng: Randomness) -> str:
    return str(rng.randrange(10 ** rng.choice((1, 1, 2, 3))))


def value(rng: Randomness) -> str:
    forms = (
        "{0} {0} {0} ${0} €{0} £{0} #{0} -{0} +{0} {0}% {0}° ({0}) {0}.{1} {0}:{1:02} {0}/{1} "
        "{0}_kg {0}_mm ¥{0} {0},{1:03}"
    )
    return rng.choice(forms.split()).format(number(rng), rng.randrange(60)).replace("_", " ")


def serial(rng: Randomness) -> str:
    groups = (rng.choices(string.digits, k=rng.choice((3, 4, 4, 9, 13))) for _ in "abcde")
    return rng.choice("--/ .").join(map("".join, groups))[: rng.randint(8, 30)].strip(" -/.")


def lettered(rng: Randomness) -> str:
    """A letter by itself, beside a value."""
    parts = rng.choice(_CAPITALS + "abxyz"), rng.choice((value(rng), f"({serial(rng)[:8]})"))
    return " ".join(rng.sample(parts, 2))


def remark(rng: Randomness) -> str:
    short = rng.choice("It So No Oh OK On Go We Up Yes Who Now Me Hi Why But".split())  # noqa: SIM905
    return rng.choice(("", "", "", "- ")) + short + rng.choice((*".,:!?", "...", "--"))


def code(rng: Randomness) -> str:
    return "".join(rng.choices(_LETTERS + 2 * "23456789", k=rng.randint(6, 12)))


def technical(rng: Randomness) -> str:
    a, b, c, n = word(rng), word(rng), word(rng), number(rng)
    return rng.choice((
        f"{a}_{b} | {c}", f"C:\\{a.title()}\\{b}.exe", f"v{n}.{number(rng)}.{number(rng)}",
        f"{a} --{b}={n} -{c[0]}", f"/{a}/{b}_{n}.txt", f"{a}@{b}.org", f"{a}[{n}] = {b}({c});",
        f"www.{a}.com/{b}?{c}={n}", f"__{a}__", f"{a.title()}{b.title()} {c}",
    ))  # fmt: skip


def sentence(rng: Randomness) -> str:
    parts = [rng.choices((word, value), (4, 1))[0](rng) for _ in range(rng.randint(2, 5))]
    return " ".join([word(rng).title(), *parts])


def arithmetic(rng: Randomness) -> str:
    return f"{number(rng)} {rng.choice('+-×÷')} {number(rng)} = {rng.choice((number(rng), '?'))}"


def masked(rng: Randomness) -> str:
    return "*" * rng.randint(4, 12) + f"{rng.randrange(10_000):04}"


def fraction(rng: Randomness) -> str:
    amount = rng.choice(("", str(rng.randint(1, 9)))) + rng.choice("½¼¾⅓⅔⅛⅜⅝⅞")
    return f"{word(rng).title()} {amount} {word(rng)} {word(rng)}."


def character(rng: Randomness) -> str:
    return rng.choice(3 * string.digits + _CAPITALS)


def column(rng: Randomness) -> Rows:
    kind = rng.choice((value, number, lambda rng: rng.choice(string.digits)))
    return [[kind(rng)] for _ in range(rng.randint(3, 9))]


def grid(rng: Randomness) -> Rows:
    signs, columns = rng.choice((string.digits, _CAPITALS, "")), rng.randint(3, 7)
    return [
        [rng.choice(signs) if signs else number(rng) for _ in range(columns)]
        for _ in range(rng.randint(3, 7))
    ]


def headings(rng: Randomness) -> Rows:
    """With a sign that stands between words."""
    sign = rng.choice("–––—-&/+=|")
    halves = (
        [sentence(rng).split()[: rng.randint(1, 2)] for _ in "ab"] for _ in range(rng.randint(1, 4))
    )
    return [[" ".join([*first, sign, *second])] for first, second in halves]


def table(rng: Randomness) -> Rows:
    kinds = rng.choices((value, number, character), (3, 2, 1), k=rng.randint(2, 4))
    head = [word(rng).title() for _ in (word, *kinds)]
    rows = ([word(rng).title(), *(kind(rng) for kind in kinds)] for _ in range(rng.randint(2, 6)))
    return [head, *rows]


def listing(materials: Materials, rng: Randomness) -> Drawn:
    """Source code, some of whose lines are only marks."""
    forms = '{{¦}}¦}},¦],¦[¦}});¦);¦"{a}": [¦"{a}",¦"{a}": {n}¦{a} += {n};¦if ({a}) {{'
    forms += "¦{a} -= {b}.{a}"
    size, (ink, ground), count = round(rng.between(13, 32)), colours(rng), rng.randint(4, 9)
    sheet = Sheet(24 * size, size * (1.4 * count + 2), ground)
    font = sized(materials.face(rng, forms.replace("¦", "")), size)
    for row, form in enumerate(rng.choices(forms.split("¦"), k=count)):
        text = form.format(a=word(rng), b=word(rng), n=number(rng))
        sheet.write(text, size * rng.choice((1, 2.2, 3.4)), size * (1.8 + 1.4 * row), font, ink)
    return sheet.drawn(rng.choice((3, 6)))


def bulleted(materials: Materials, rng: Randomness) -> Drawn:
    """Its bullets and check boxes are characters of the font."""
    signs, size, count = (
        rng.choice(("☐☐☑", "☐", "▪", "◦", "•", "•")),
        rng.randint(16, 40),
        rng.randint(2, 5),
    )
    sheet, face = Sheet(20 * size, size * (1.5 * count + 1.5)), materials.face(rng, signs)
    for row in range(count):
        sign = rng.choice(signs) if can_draw(face, signs) else "•"
        text = f"{sign} {word(rng).title()} {word(rng)} {word(rng)}"
        sheet.write(text, size, size * (1.6 + 1.5 * row), sized(face, size))
    return sheet.drawn()


def legend(materials: Materials, rng: Randomness) -> Drawn:
    """A chart's, in which a sample of each curve stands before its name."""
    size, count = round(rng.between(12, 30)), rng.randint(2, 5)
    curves, leading = 1 - textless.plot(rng) / 255, size * rng.uniform(1.3, 2)
    x, length = curves.shape[1] + 2 * size, size * rng.uniform(1.2, 3)
    sheet = Sheet(x + 22 * size, max(leading * count, len(curves)) + 2 * size)
    font, gap, pen = sized(materials.face(rng), size), size * rng.uniform(0.2, 0.9), 1 + size // 14
    sheet.paint(curves, size, size)
    for y in 1.5 * size + leading * np.arange(count):
        ink, dashes = tuple(rng.randint(0, 200) for _ in "rgb"), rng.choice((1, 1, 2, 3, 5))
        for start in x + length * np.arange(dashes) / dashes:
            end = start + length / dashes * (0.7 if dashes > 1 else 1)
            sheet.pen.line((start, y, end, y), ink, pen)
        if rng.happens(0.3):
            sheet.pen.circle((x + length / 2, y), size / 5, ink)
        sheet.write(f"{word(rng).title()} {word(rng)}", x + length + gap, y + size / 3, font)
    return sheet.drawn()


def set_rows(rows: Rows, materials: Materials, rng: Randomness, most_leading: float = 2.2) -> Drawn:
    """In columns, at times with rules between them."""
    size, (ink, ground) = round(rng.between(14, 48)), colours(rng)
    font = sized(materials.face(rng, "".join(map("".join, rows))), size)
    gap, leading = size * rng.uniform(1.2, 3), size * rng.uniform(1.25, most_leading)
    widths = [max(map(font.getlength, cells)) + gap for cells in zip(*rows, strict=True)]
    is_ruled = len(widths) > 1 and leading > 1.5 * size and rng.happens(0.25)
    across, down = (size * rng.between(0.3, 6) + gap / 2 * is_ruled for _ in "xy")
    sheet = Sheet(
        sum(widths) - gap + 2 * across, leading * (len(rows) - 1) + size + 2 * down, ground
    )
    edges, side = across + np.cumsum([0, *widths]), rng.choice((0, 0, 0.5, 1))
    for place, row in enumerate(rows):
        y = down + 0.8 * size + place * leading
        for text, x, width in zip(row, edges, widths, strict=False):
            sheet.write(text, x + side * (width - gap - font.getlength(text)), y, font, ink)
            if is_ruled:
                middle, left = y - 0.35 * size, x - gap / 2
                box = left, middle - leading / 2, left + width, middle + leading / 2
                sheet.pen.rectangle([round(edge) for edge in box], outline=ink)
    return sheet.drawn(rng.choice((3, 3, 6)))


def of_rows(rows: Callable[[Randomness], Rows]) -> Kind:
    return lambda materials, rng: set_rows(rows(rng), materials, rng)


def of_line(text: Callable[[Randomness], str]) -> Kind:
    def draw(materials: Materials, rng: Randomness) -> Drawn:
        return set_rows([[text(rng)]], materials, rng)._replace(psm=rng.choice((3, 3, 3, 6, 7)))

    return draw


def beside_figure(figure: Callable[[Randomness], np.ndarray], is_above: bool) -> Kind:
    """A few lines beside a code or a chart, or one under it."""

    def draw(materials: Materials, rng: Randomness) -> Drawn:
        ink, size = 1 - figure(rng) / 255, round(rng.between(14, 30))
        lines = [f"{rng.randrange(10**12):012}"] if is_above else [sentence(rng) for _ in "abc"]
        font = sized(materials.face(rng, "".join(lines)), size)
        x, y = (size, len(ink) + 1.2 * size) if is_above else (ink.shape[1] + 3 * size, size)
        width = max(x + max(map(font.getlength, lines)), ink.shape[1] + size)
        sheet = Sheet(width + size, max(y + 1.6 * size * len(lines), len(ink) + size) + size)
        sheet.paint(ink, size, size)
        for place, line in enumerate(lines):
            sheet.write(line, x, y + size * (0.9 + 1.6 * place), font)
        return sheet.drawn()

    return draw


def _paragraph(
    materials: Materials, rng: Randomness, below: float = 0, count: int = 0
) -> tuple[Sheet, int]:
    """With `below` sizes of room under it, and the size of its type."""
    size, count = round(rng.between(16, 44)), count or rng.randint(2, 6)
    sheet = Sheet(26 * size, size * (1.45 * count + 2 + below))
    font = sized(materials.face(rng), size)
    for row in range(count):
        sheet.write(plain_line(rng), size, size * (1.8 + 1.45 * row), font)
    return sheet, size


def show_through(materials: Materials, rng: Randomness) -> Drawn:
    drawn = _paragraph(materials, rng, rng.choice((0, 3)), rng.randint(3, 7))[0].drawn()
    back = np.roll(drawn.image[:, ::-1], rng.randrange(len(drawn.image)), 0) / 255
    return drawn._replace(image=np.uint8(drawn.image * (1 - rng.uniform(0.06, 0.3) * (1 - back))))


def over_pattern(materials: Materials, rng: Randomness) -> Drawn:
    sheet, size = _paragraph(materials, rng, 4)
    grain, rows = rng.randint(2, 5), round(size * rng.uniform(0.7, 2))
    strip = np.kron(
        rng.noise((rows // grain + 1, 100), 0.0) > rng.uniform(-0.3, 0.5), np.ones((grain, grain))
    )
    if rng.happens(0.5):
        strip = figures.any_figure(8 * size, materials.pictures, rng)[: 3 * size]
    sheet.paint(strip, size * rng.uniform(1, 6), sheet.image.height - 3.8 * size)
    return sheet.drawn(rng.choice((3, 6)))


def cut_off(materials: Materials, rng: Randomness) -> Drawn:
    """The image's edge leaves only the feet or the heads of a further line."""
    sheet, size = _paragraph(materials, rng)
    font, shown = sized(materials.face(rng), size), size * rng.uniform(0.12, 0.3)
    y = rng.choice((shown, sheet.image.height + 0.7 * size - shown))
    sheet.pen.text((size, y), plain_line(rng), BLACK, font, "ls")
    return sheet.drawn()


def stacked(materials: Materials, rng: Randomness) -> Drawn:
    """Upright characters, one under another, as on the door of a container."""
    text = rng.choice((word(rng), code(rng), serial(rng)[:3] + word(rng))).upper().replace(" ", "")
    drawn = set_rows([[sign] for sign in text.ljust(3, "7")], materials, rng, 1.4)
    text = "".join(drawn.items)
    rows, columns = np.nonzero(drawn.places)
    drawn.places[rows.min() : rows.max(), columns.min() : columns.max() + 1] = 1
    return Drawn(drawn.image, text, [text], drawn.places.clip(max=1), 5)


def facing_pages(materials: Materials, rng: Randomness) -> Drawn:
    """Each is tilted its own way, so that lines are found in pieces."""
    sheet, side = _paragraph(materials, rng, 2, rng.randint(4, 7))[0], rng.choice((-1, 1))
    left, right = (tilted(sheet.drawn(), side * way * rng.uniform(1.5, 4)) for way in (1, -1))
    places = np.hstack([left.places, right.places + len(left.items) * (right.places > 0)])
    image = np.hstack([left.image, right.image])
    return Drawn(image, f"{left.text} {right.text}", [*left.items, *right.items], places)


def curved(materials: Materials, rng: Randomness) -> Drawn:
    """As near a book's spine."""
    sheet, size = _paragraph(materials, rng, 4, rng.randint(3, 6))
    drawn = sheet.drawn()
    y, x = np.indices(drawn.places.shape, np.float32)
    along = (x / x.max())[:, :: rng.choice((-1, 1))]
    y -= size * rng.uniform(1, 3.5) * along ** rng.uniform(2, 6)
    image = cv2.remap(drawn.image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    places = cv2.remap(np.float32(drawn.places), x, y, cv2.INTER_NEAREST)
    return drawn._replace(image=image, places=places.astype(np.int32))


def cited(materials: Materials, rng: Randomness) -> Drawn:
    """With raised references in brackets, as in an encyclopedia."""
    size, count, face = round(rng.between(15, 36)), rng.randint(2, 4), materials.face(rng, "[]")
    font, small = sized(face, size), sized(face, round(size * rng.uniform(0.65, 0.85)))
    sheet, ink = Sheet(44 * size, size * (1.6 * count + 2)), rng.choice((BLACK, (40, 80, 200)))
    for y in size * (2 + 1.6 * np.arange(count)):
        x = size
        for _ in range(rng.randint(1, 2)):
            words = [word(rng) for _ in range(rng.randint(2, 4))]
            start = sheet.write(" ".join(words[:-1]), x, y, font)
            x = sheet.write(words[-1] + ".", start, y, font) - font.getlength(" ")
            marks = "".join(f"[{rng.randint(1, 40)}]" for _ in range(rng.randint(1, 3)))
            sheet.pen.text((x, y - 0.4 * size), marks, ink, small, "ls")
            x += small.getlength(marks)
            sheet.record(sheet.items.pop() + marks, *map(round, (start, y - size, x, y + size / 5)))
            x += font.getlength(" ")
    return sheet.drawn()


def drop_capital(materials: Materials, rng: Randomness) -> Drawn:
    size, rows, face = round(rng.between(15, 36)), rng.choice((2, 2, 3)), materials.face(rng)
    sheet, font, first = Sheet(32 * size, size * (1.4 * rows + 5)), sized(face, size), word(rng)
    first = first if len(first) > 1 and rng.happens(0.7) else rng.choice(("in", "it", "if"))
    large = sized(face, round(size * (1 + 2 * (rows - 1))))
    sheet.pen.text((size, size * (0.6 + 1.4 * rows)), first[0].upper(), BLACK, large, "ls")
    indent = size * rng.uniform(1.05, 1.3) + large.getlength(first[0].upper())
    for row in range(rows + 2):
        text = f"{first[1:] * (row == 0)} {plain_line(rng)} {word(rng)} {word(rng)}"
        sheet.write(text, indent if row < rows else size, size * (2 + 1.4 * row), font)
    sheet.items[0] = first.title()
    sheet.places[size : 2 * size, size : round(indent)] = 1
    return sheet.drawn()


def over_title(materials: Materials, rng: Randomness) -> Drawn:
    sheet, size = _paragraph(materials, rng, 7)
    font = sized(materials.face(rng), round(size * rng.uniform(2, 5)))
    sheet.write(
        rng.choice((character, number, word))(rng).title(),
        size,
        sheet.image.height - 2 * size,
        font,
    )
    return sheet.drawn()


def with_pale_line(materials: Materials, rng: Randomness) -> Drawn:
    """A grey caption, or a heading on a tinted banner."""
    sheet, size = _paragraph(materials, rng, 6)
    font, y = (
        sized(materials.face(rng), round(size * rng.between(0.7, 3))),
        sheet.image.height - 2 * size,
    )
    ink = (rng.randint(90, 200),) * 3
    if rng.happens(0.4):
        sheet.pen.rectangle((size / 2, y - 1.1 * font.size, 25 * size, y + font.size / 2), ink)
        ink = WHITE
    sheet.write(sentence(rng), size, y, font, ink, right=24 * size)
    return sheet.drawn()


def leaders(materials: Materials, rng: Randomness) -> Drawn:
    size, count, dots = (
        round(rng.between(16, 44)),
        rng.randint(2, 6),
        rng.choice((". ", ".", ". ", "_")),
    )
    sheet, font = Sheet(28 * size, size * (2 * count + 2)), sized(materials.face(rng), size)
    for y in size * (2 + 2 * np.arange(count)):
        x = sheet.write(word(rng).title(), size, y, font)
        sheet.pen.text(
            (x, y), dots * int((21 * size - x) / font.getlength(dots)), BLACK, font, "ls"
        )
        sheet.write(rng.choice((number(rng), word(rng)[:3] + ".")), 21.5 * size, y, font)
    return sheet.drawn()


def only_digits(materials: Materials, rng: Randomness) -> Drawn:
    """With a whitelist, which leaves out the rest."""
    drawn = of_line(lambda rng: f"{rng.choice(('', word(rng).title()))} {value(rng)}".strip())(
        materials, rng
    )
    items = ["".join(filter(str.isdigit, item)) for item in drawn.items]
    return drawn._replace(text=" ".join(items), items=items, whitelist=string.digits)


def only_figure(figure: Callable[[Materials, Randomness], np.ndarray]) -> Kind:
    def draw(materials: Materials, rng: Randomness) -> Drawn:
        ink, (colour, ground), margin = figure(materials, rng), colours(rng), rng.randint(0, 40)
        sheet = Sheet(ink.shape[1] + 2 * margin, len(ink) + 2 * margin, ground)
        sheet.paint(ink, margin, margin, colour)
        return sheet.drawn()

    return draw


def empty_cell(materials: Materials, rng: Randomness) -> Drawn:
    gray = textless.empty_cell(rng)
    sheet = Sheet(*gray.shape[::-1])
    sheet.paint(1 - gray / 255, 0, 0, BLACK)
    return sheet.drawn(rng.choice((3, 7, 10, 10)))._replace(whitelist=rng.choice(("", "123456789")))


_LINES = value, character, remark, code, technical, sentence, arithmetic, masked, fraction, serial
_OTHERS = (
    show_through, over_pattern, cut_off, over_title, with_pale_line, leaders, only_digits, listing,
    legend, bulleted, stacked, facing_pages, curved, cited, drop_capital,
)  # fmt: skip
WITH_TEXT: dict[str, Kind] = {
    **{text.__name__: of_line(text) for text in (*_LINES, lettered)},
    **{rows.__name__: of_rows(rows) for rows in (column, grid, table, headings)},
    "bar code's number": beside_figure(textless.bar_code, is_above=True),
    "beside a QR code": beside_figure(textless.qr_code, is_above=False),
    **{kind.__name__.replace("_", " "): kind for kind in _OTHERS},
}  # fmt: skip
WITHOUT_TEXT: dict[str, Kind] = {
    "bar code": only_figure(lambda _, rng: 1 - textless.bar_code(rng) / 255),
    "QR code": only_figure(lambda _, rng: 1 - textless.qr_code(rng) / 255),
    "icon": only_figure(lambda own, rng: own.pictures.icon(rng.randint(16, 96), rng)),
    "figure": only_figure(
        lambda own, rng: figures.any_figure(rng.randint(80, 300), own.pictures, rng)
    ),
    "empty cell": empty_cell,
}
KINDS = WITH_TEXT | WITHOUT_TEXT


def draw(kind: str, seed: object, materials: Materials, is_worn: bool = False) -> Drawn:
    rng = Randomness(f"{kind} {seed}")
    drawn = KINDS[kind](materials, rng)
    return worn(drawn, rng) if is_worn else drawn
