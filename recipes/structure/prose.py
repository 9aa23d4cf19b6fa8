"""Made-up headings, paragraphs and lists, as HTML in the style of one page."""

import random

from exhibits import Illustrator
from words import tag

FACES = [
    "Liberation Serif",
    "Liberation Sans",
    "Carlito",
    "Caladea",
    "TeX Gyre Pagella",
    "TeX Gyre Heros",
    "TeX Gyre Schola",
    "TeX Gyre Termes",
    "Latin Modern Roman",
    "DejaVu Serif",
    "DejaVu Sans",
    "Lato",
    "Open Sans",
    "Roboto",
    "PT Sans",
    "PT Serif",
    "Charis SIL",
    "Linux Libertine O",
    "Vollkorn",
]
ONLY_MARK = 0.2
NAMES = "Anna Berg, J. R. Okafor, Wei Zhang, A. Novak, Priya Nair, M. Rossi, Tom Hale, E. Dubois"


class Typesetter(Illustrator):
    def __init__(self, rng: random.Random) -> None:
        super().__init__(rng)
        self.face = rng.choice(FACES)
        self.heading_face = rng.choice([self.face, rng.choice(FACES)])
        self.space = rng.choice([0, 0, 0.3, 0.5, 0.7, 1, 1.2])
        self.indent = rng.choice([0, 1, 1, 1, 2, 2, 4] if self.space == 0 else [0, 0, 0, 0, 2])
        self.numbering = rng.choice(["", "", "", "", "", " ", " ", "&emsp;", ". "])
        # On some pages nothing but colour or italics sets the lesser headings off.
        marks = [f"color:{self.colour}", f"color:{self.colour}", "font-style:italic"]
        self.only_mark = rng.choice(marks) if self.chance(ONLY_MARK) else ""
        self.levels = [self.heading_style(level) for level in range(3)]

    def heading_style(self, level: int) -> str:
        rng = self.rng
        size = rng.choice([[1.3, 1.5, 1.8, 2.2], [1, 1.1, 1.2, 1.35], [0.92, 1, 1, 1, 1.1]][level])
        marks = {
            "font-weight:bold": 0.62,
            "font-style:italic": (0.05, 0.15, 0.35)[level],
            f"color:{self.colour}": 0.35,
            "text-transform:uppercase": 0.14,
            "text-decoration:underline": 0.05,
        }
        styles = [style for style, probability in marks.items() if self.chance(probability)]
        if level < 2 and self.chance(0.25):  # size alone
            styles, size = [], rng.uniform(1.13, 1.5)
        elif not styles and size < 1.2:
            styles = [rng.choice(list(marks)[:4])]
        if self.only_mark and level:
            styles, size = [self.only_mark], 1
        if self.chance(0.2):
            styles.append("text-align:center")
        if self.chance(0.1):
            band = f"background:{self.colour};color:white;padding:.2em"
            styles.append(rng.choice([band, "border-bottom:1px solid", "background:#e4e8ee"]))
        above = max(rng.uniform(0.3, 1.6), self.space / size)
        below = rng.choice([0, 0.1, 0.3, 0.5, 1, self.space / size])
        leading = rng.choice([1, 1.1, 1.2, 1.2, 1.4, "inherit"])
        face = f"font-family:{self.heading_face};font-size:{size}em;line-height:{leading}"
        return f"text-align:left;{face};margin:{above}em 0 {below}em;{';'.join(styles)}"

    def heading(self, level: int, style: str = "") -> str:
        rng = self.rng
        text = rng.choice(self.titles)
        if self.chance(0.45):
            text = self.phrase(rng.choice([2, 3, 6, 14, 18]))
            text = text.title() if self.chance(0.3) else text
        if self.numbering:
            number = ".".join(str(rng.randint(1, 9)) for _ in range(level + 1))
            text = number + self.numbering + text
            style += rng.choice(["", ";padding-left:2em;text-indent:-2em"])
        elif self.chance(0.1):
            marks = ["A. ", "IV. ", "2. ", "Step 3: ", "Part II – ", "(b) ", "PART 1&emsp;", "• "]
            text = rng.choice(marks) + text
        text += rng.choices(["", ":", "?", "."], [40, 3, 2, 1])[0]
        return tag("heading", text, f"{self.levels[level]};{style}")

    def emphasis(self) -> str:
        return self.rng.choice(["font-weight:bold", "font-style:italic", f"color:{self.colour}"])

    def paragraph(self, least: int = 1) -> str:
        rng = self.rng
        text, style = self.text(least + rng.choice([0, 2, 5]), least), ""
        span = f'<span style="{self.emphasis()}">{self.phrase(12)}{rng.choice(".:")}</span>'
        if self.chance(0.2):
            text = rng.choice([f"{span} {text}", f"{text} {span}", f"{text} {span} {self.text(1)}"])
        elif self.chance(0.07):
            style = self.emphasis() + rng.choice(["", ";margin-left:2em", ";font-size:1.2em"])
        elif self.chance(0.1):
            text = self.phrase(9) + rng.choice(":.")
        elif self.chance(0.06):
            style = f"margin:.6em 2em;font-size:{rng.choice([0.85, 1])}em;text-indent:0"
        elif self.chance(0.03):
            text, style = text.upper(), "font-size:.9em"
        elif self.chance(0.05):  # a drop capital or an icon
            text = f'<span style="float:left;width:3em;height:{rng.randint(2, 4)}em"></span>{text}'
            style = "text-indent:0;display:flow-root"
        elif self.chance(0.05):
            style = f"line-height:{rng.uniform(1.1, 2.1):.2f};font-size:.9em;margin:1.5em 0"
        elif self.chance(0.03):
            style = "text-align:center;text-indent:0;margin:1em 0"
        spacing = f"margin:{self.space}em 0;text-indent:{self.indent}em"
        return tag("paragraph", text, f"{spacing};{style}")

    def continuation(self) -> str:
        """The end of a paragraph that began in the column before."""
        text = self.text(3)
        return tag("paragraph", text[text.find(" ", self.rng.randrange(len(text))) + 1 :])

    def items(self) -> str:
        rng, bold, parts = self.rng, self.chance(0.15), []
        markers = ["disc", "square", "circle", "decimal", "lower-alpha", "'– '", "'•  '", "'•  '"]
        outer, inner = rng.choices(markers, k=2)
        write = rng.choice([lambda: self.phrase(7), lambda: self.phrase(20), lambda: self.text(2)])
        spacing = f"margin:{rng.choice([0, 0.3, self.space])}em 0"
        place = rng.choice(["padding-left:2.2em"] * 5 + ["padding:0;list-style-position:inside"])
        is_nested, capitals = self.chance(0.25), self.chance(0.05)
        for _ in range(rng.randint(2, 6)):
            text = f"<b>{self.phrase(3)}:</b> " * bold + write()
            parts.append(tag("list_item", text.upper() if capitals else text, spacing, "li"))
            if is_nested and self.chance(0.5):
                more = "".join(tag("list_item", write(), spacing, "li") for _ in range(2))
                size = rng.choice([0.85, 1])
                parts.append(f'<ul style="list-style:{inner};font-size:{size}em">{more}</ul>')
        style = f"list-style:{outer};margin:{rng.choice([0, 0.5, 0.5])}em 0;{place}"
        return f'<ul style="{style}">{"".join(parts)}</ul>'

    def references(self) -> str:
        """Paragraphs with hanging indents."""
        rng, depth = self.rng, self.rng.choice([1, 2, 3])
        style = f"padding-left:{depth}em;text-indent:-{depth}em;margin:{rng.choice([0, 0.4])}em 0"
        entries = (
            f"{', '.join(rng.sample(NAMES.split(', '), 2))} ({rng.randint(1950, 2030)}). "
            f"{self.text(1)} <i>{rng.choice(self.titles)}</i>, {rng.randint(1, 900)}."
            for _ in range(rng.randint(3, 6))
        )
        content = "".join(tag("paragraph", entry, style) for entry in entries)
        return f'<div style="margin:.7em 0;font-size:{rng.choice([0.85, 1])}em">{content}</div>'

    def short_lines(self) -> str:
        """An address, names, a signature, fields or a note: short, and no headings."""
        rng, names = self.rng, self.rng.sample(NAMES.split(", "), 4)
        street = f"{rng.randint(1, 900)} {self.phrase(2).title()} Street"
        lines = rng.choice(
            [
                [names[0], street, f"{self.phrase(1)}, NY {rng.randint(10000, 99999)}"],
                ["Sincerely,"],
                [names[0], self.phrase(3).title()],
                [f"<b>{self.phrase(2)}:</b> {self.phrase(4)}" for _ in range(3)],
                [f"{name}, {self.phrase(3).title()}" for name in names],
                [self.phrase(6) for _ in range(rng.randint(1, 5))],
                [f"Dear {names[0]},"],
                [f"{rng.randint(1, 28)} March {rng.randint(1950, 2030)}"],
                [f'<i style="font-size:.85em">Source: {self.phrase(6)}</i>'],
                [f'<u style="color:#05c">https://www.example.org/{rng.randint(1, 999)}</u>'],
            ]
        )
        return tag("paragraph", "<br>".join(lines), "margin:1em 0;text-align:left")

    def standing_out(self) -> str:
        """Lines that are set off like headings, and are none."""
        rng, names = self.rng, self.rng.sample(NAMES.split(", "), 3)
        mail = f"{names[0].split()[-1].lower()}@example.org"
        style = f"{self.emphasis()};margin:1em 0;text-align:left;"
        text, more = rng.choice(
            [
                (f"{', '.join(names)}<br>{mail}", "text-align:center;font-size:1.1em"),
                (mail, "text-align:center;font-family:Liberation Mono;font-weight:normal"),
                (self.phrase(3).upper(), "font-size:.72em"),
                (self.phrase(2), f"font-size:.8em;margin-left:{rng.randint(5, 20)}em"),
                ("&emsp;&emsp;&emsp;".join(self.phrase(2) for _ in range(3)), "font-size:.85em"),
                (f"({rng.choice('abc')}) {self.phrase(5)}", "text-align:center;font-size:.85em"),
                (
                    f"{self.phrase(2).lower()}<br><span style='font-weight:normal;color:black'>"
                    f"{self.text(1).lower()}</span>",
                    "font-size:.85em;width:12em",
                ),
                (f"{self.phrase(8)}<br>{self.phrase(8)}<br>{self.phrase(8)}", ""),
                (self.text(1).rstrip("."), "font-size:.85em"),
                (f"{self.phrase(2)}: {rng.randint(10, 9999)}", "text-align:right"),
            ]
        )
        return tag("paragraph", text, style + more)

    def series(self) -> str:
        """Short paragraphs that are set off alike: staff, examples, terms, questions or verse."""
        rng, style, small = self.rng, self.emphasis(), "font-size:.8em"
        larger = rng.choice([style, "font-size:1.15em"])
        make = rng.choice(
            [
                lambda: [
                    (rng.choice(NAMES.split(", ")), f"{larger};margin-top:.5em"),
                    (f"{self.phrase(2).upper()}<br>{self.phrase(1).lower()}@example.org", small),
                ],
                lambda: [(self.phrase(9), f"{style};margin-top:.6em"), (f"({self.phrase(9)})", "")],
                lambda: [
                    (self.phrase(2).lower(), f"font-weight:bold;{small};margin-top:1em"),
                    (self.text(1).lower(), f"{small};max-width:15em"),
                ],
                lambda: [(self.phrase(16) + "?", f"text-indent:1em;margin:{self.space}em 0")],
                lambda: [(self.phrase(8), "padding-left:2em;text-indent:-1em")],
                lambda: [
                    (self.phrase(2), f"{style};{small};margin:2em 0 0 {rng.randint(0, 60)}%"),
                ],
            ]
        )
        parts = (tag("paragraph", *part) for _ in range(rng.randint(2, 4)) for part in make())
        return f'<div style="margin:1em 0;text-align:left">{"".join(parts)}</div>'

    def byline(self) -> str:
        """What may follow a heading, and is no second one."""
        name = self.rng.choice(NAMES.split(", "))
        text = self.rng.choice([name, f"By {name}", "To the Editor:", f"% who {self.phrase(6)}"])
        return tag("paragraph", text, self.rng.choice(["font-style:italic", self.emphasis()]))

    def authors(self) -> str:
        rng = self.rng
        names = rng.sample(NAMES.split(", "), rng.randint(1, 4))
        lines = names if self.chance(0.5) else [", ".join(names)]
        lines += [f"<small><i>University of {self.phrase(2).title()}</i></small>"]
        style = f"text-align:center;margin:1em 0;font-size:{rng.choice([1, 1.1, 1.2])}em"
        return tag("paragraph", "<br>".join(lines), style)

    def panel(self) -> str:
        look = self.rng.choice(["border:1px solid", "background:#e8eef4", "border:2px solid #888"])
        style = f"{look};padding:.6em;margin:1em 0;border-radius:{self.rng.choice([0, 10])}px"
        return f'<div style="{style}">{self.heading(2) * self.chance(0.5)}{self.paragraph()}</div>'

    def code(self) -> str:
        lines = (f"{self.phrase(1).lower()}({n}) = [{self.phrase(1)}]" for n in range(3))
        return tag("code", "<br>".join(lines), "font:.9em Liberation Mono;margin:1em 2em")
