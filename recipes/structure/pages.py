"""Made-up reports, manuals, papers, letters and slides, with the role and box of all they hold.

    python recipes/structure/pages.py FOLDER COUNT SEED

writes FOLDER/N.pdf and FOLDER/N.json. Chromium sets them, in the words of Debian's handbook.
"""

import json
import random
import re
import shutil
import sys
from html import escape
from pathlib import Path

import lxml.html
from playwright.sync_api import sync_playwright

HANDBOOK = Path("/usr/share/doc/debian-handbook/html/en-US")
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
COLOURS = ["#1f4e79", "#2e74b5", "#c00000", "#00763d", "#e36c0a", "#7030a0", "#008080", "#777"]
NAMES = "Anna Berg, J. R. Okafor, Wei Zhang, A. Novak, Priya Nair, M. Rossi, Tom Hale, E. Dubois"
PAGES_PER_FILE = 25

# Drops what overflows a column, and returns each page's elements in reading order.
MEASURE = """() => [...document.querySelectorAll('.page')].map(page => {
  for (const column of page.querySelectorAll('.column')) {
    const end = column.getBoundingClientRect().bottom;
    while (column.lastChild && (column.lastChild.getBoundingClientRect().bottom > end
        || column.lastChild.dataset.role == 'heading')) column.lastChild.remove();
  }
  const {left, top} = page.getBoundingClientRect();
  return [...page.querySelectorAll('[data-role]')].map(element => {
    const box = element.getBoundingClientRect();
    return {role: element.dataset.role, heads: +(element.dataset.heads || 0),
      box: [box.left - left, box.top - top, box.right - left, box.bottom - top]};
  });
})"""


def handbook() -> tuple[list[str], list[str]]:
    """Its sentences and its titles."""
    sentences, titles = [], []
    for path in sorted(HANDBOOK.glob("*.html")):
        root = lxml.html.parse(path).getroot()
        for paragraph in root.xpath("//div[@class='para']"):
            text = " ".join(paragraph.text_content().split())
            sentences += re.findall(r"(?:^|(?<=\. ))[A-Z][^.]{30,220}\.(?= |$)", text)
        for title in root.xpath("//h2 | //h3 | //h4"):
            titles.append(re.sub(r"^\S*\d\S* ", "", " ".join(title.text_content().split())))
    return list(map(escape, sentences)), [escape(title) for title in titles if title]


def tag(role, content, style="", name="div", more=""):
    return f'<{name} data-role="{role}" style="{style}" {more}>{content}</{name}>'


class Designer:
    """Makes one page, in a style of its own."""

    def __init__(self, rng: random.Random, sentences: list[str], titles: list[str]) -> None:
        self.rng, self.sentences, self.titles = rng, sentences, titles
        self.kind = rng.choices(["report", "paper", "letter", "slide"], [6, 2, 1, 2])[0]
        self.face, self.colour = rng.choice(FACES), rng.choice(COLOURS)
        self.heading_face = rng.choice([self.face, rng.choice(FACES)])
        self.space = rng.choice([0, 0.4, 0.7, 1, 1.2])
        self.indent = rng.choice([1, 2]) if self.space == 0 else rng.choice([0, 0, 0, 2])
        self.numbered = rng.random() < 0.3
        self.levels = [self.heading_style(level) for level in range(3)]

    def chance(self, probability):
        return self.rng.random() < probability

    def text(self, most):
        return " ".join(self.rng.choices(self.sentences, k=self.rng.randint(1, most)))

    def phrase(self, most):
        words = self.text(1).rstrip(".").split()
        return " ".join(words[: self.rng.randint(1, most)]).rstrip(",;:")

    def heading_style(self, level):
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
        if self.chance(0.12):
            styles.append("text-align:center")
        if self.chance(0.1):
            band = f"background:{self.colour};color:white;padding:.2em"
            styles.append(rng.choice([band, "border-bottom:1px solid", "background:#e4e8ee"]))
        above = max(rng.uniform(0.6, 1.6), self.space / size)
        below = rng.choice([0, 0.1, 0.3, 0.5, self.space / size])
        face = f"font-family:{self.heading_face};font-size:{size}em;line-height:1.2"
        return f"text-align:left;{face};margin:{above}em 0 {below}em;{';'.join(styles)}"

    def heading(self, level, style=""):
        rng = self.rng
        text = rng.choice(self.titles) if self.chance(0.7) else self.phrase(rng.choice([3, 6, 14]))
        if self.numbered:
            text = ".".join(str(rng.randint(1, 9)) for _ in range(level + 1)) + " " + text
        elif self.chance(0.08):
            text = rng.choice(["A. ", "IV. ", "2. ", "Step 3: ", "Part II – ", "(b) "]) + text
        text += rng.choices(["", ":", "?", "."], [40, 3, 2, 1])[0]
        return tag("heading", text, f"{self.levels[level]};{style}")

    def emphasis(self):
        return self.rng.choice(["font-weight:bold", "font-style:italic", f"color:{self.colour}"])

    def paragraph(self):
        text, style = self.text(self.rng.choice([1, 3, 6])), ""
        span = f'<span style="{self.emphasis()}">{self.phrase(7)}{self.rng.choice(".:")}</span>'
        if self.chance(0.2):
            text = self.rng.choice([f"{span} {text}", f"{text} {span}"])
        elif self.chance(0.07):
            style = self.emphasis() + self.rng.choice(["", ";margin-left:2em", ";font-size:1.2em"])
        elif self.chance(0.1):
            text = self.phrase(9) + self.rng.choice(":.")
        return tag(
            "paragraph", text, f"margin:{self.space}em 0;text-indent:{self.indent}em;{style}"
        )

    def items(self):
        rng, bold = self.rng, self.chance(0.15)
        marker = rng.choice(["disc", "disc", "square", "circle", "decimal", "lower-alpha", "'– '"])
        write = rng.choice([lambda: self.phrase(7), lambda: self.text(2)])
        spacing = f"margin:{rng.choice([0, 0.3, self.space])}em 0"
        texts = (f"<b>{self.phrase(3)}:</b> " * bold + write() for _ in range(rng.randint(2, 6)))
        content = "".join(tag("list_item", text, spacing, "li") for text in texts)
        return f'<ul style="list-style:{marker};margin:.5em 0;padding-left:2.2em">{content}</ul>'

    def short_lines(self):
        """An address, names, a signature, fields or a note: short, and no headings."""
        rng, names = self.rng, self.rng.sample(NAMES.split(", "), 4)
        street = f"{rng.randint(1, 900)} {self.phrase(2).title()} Street"
        lines = rng.choice(
            [
                [names[0], street, f"{self.phrase(1)}, NY {rng.randint(10000, 99999)}"],
                ["Sincerely,", "", names[0], self.phrase(3).title()],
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

    def standing_out(self):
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

    def authors(self):
        rng = self.rng
        names = rng.sample(NAMES.split(", "), rng.randint(1, 4))
        lines = names if self.chance(0.5) else [", ".join(names)]
        lines += [f"<small><i>University of {self.phrase(2).title()}</i></small>"]
        style = f"text-align:center;margin:1em 0;font-size:{rng.choice([1, 1.1, 1.2])}em"
        return tag("paragraph", "<br>".join(lines), style)

    def caption(self, word):
        label = f"{word} {self.rng.randint(1, 12)}{self.rng.choice('.:')}"
        style = self.rng.choice(["font-size:.9em", "font-style:italic", "font-weight:bold", ""])
        text = self.rng.choice([self.phrase(8), self.text(2)])
        align = self.rng.choice(["left", "center"])
        return tag("caption", f"{label} {text}", f"margin:.5em 0;text-align:{align};{style}")

    def table(self):
        rng = self.rng
        pairs, heads = rng.randint(1, 2), rng.choice([1, 1, 2])
        look = rng.choice(["grid", "lines", "book", "plain"])
        border = {"grid": "border:1px solid #555", "lines": "border-bottom:1px solid #999"}
        cell = f"padding:.2em .7em;{border.get(look, '')}"
        head = f"{cell};{rng.choice(['font-weight:bold', 'font-weight:bold;background:#ddd', ''])}"

        def row(texts, style, span=1):
            first, *rest = texts
            cells = (f'<td colspan={span} style="{style};text-align:center">{t}' for t in rest)
            return f'<tr><td style="{style}">{first}{"".join(cells)}'

        last = f"{head};border-bottom:1px solid" * (look == "book") or head
        rows = [row(["", *(self.phrase(2) for _ in range(pairs))], head, 2)] * (heads - 1)
        years = rng.random() < 0.4
        names = (2019 + n if years else self.phrase(1) for n in range(2 * pairs))
        rows.append(row([self.phrase(1), *names], last))
        for _ in range(rng.randint(3, 7)):
            values = (f"{rng.uniform(0, 900):.1f}" for _ in range(2 * pairs))
            rows.append(row([self.phrase(2), *values], cell))
        style = "border-collapse:collapse;margin:.8em auto;text-align:left;white-space:nowrap;"
        style += "font-size:.9em;" + "border-block:1.5px solid" * (look == "book")
        table = tag("table", "".join(rows), style, "table", f'data-heads="{heads}"')
        return f"<div>{self.caption('Table') * self.chance(0.5)}{table}</div>"

    def figure(self):
        rng, kind = self.rng, self.rng.choice(["bars", "curves", "diagram", "pie", "photo"])
        shapes, labels = [], []
        if kind in ("bars", "curves"):
            shapes.append('<path d="M40 20V150H290" fill="none" stroke="black"/>')
            labels += [(22, 152 - 30 * n, 20 * n) for n in range(5)]
            labels += [(70 + 50 * n, 164, 2001 + n) for n in range(5)]
            labels += [(165, 179, self.phrase(3)), (165, 13, self.phrase(4))][: rng.randint(0, 2)]
            tops = [(55 + 50 * n, rng.randint(25, 130)) for n in range(5)]
            bars = "".join(f"M{x} {y}h30V150h-30z" for x, y in tops)
            curve = "M" + "L".join(f"{x} {y}" for x, y in tops)
            fill = self.colour if kind == "bars" else "none"
            path = bars if kind == "bars" else curve
            shapes.append(f'<path d="{path}" fill="{fill}" stroke="{self.colour}"/>')
        elif kind == "diagram":
            radius = rng.choice([0, 8, 40])
            for x, y in ((5, 5), (185, 5), (95, 130)):
                box = f'x="{x}" y="{y}" width="110" height="44" rx="{radius}"'
                shapes.append(f'<rect {box} fill="#eef" stroke="black"/>')
                labels.append((x + 55, y + 26, self.phrase(2)[:18]))
            shapes.append('<path d="M115 27H185M60 49L130 130M240 49L170 130" stroke="black"/>')
        elif kind == "pie":
            shapes.append(f'<circle cx="150" cy="95" r="70" fill="{self.colour}"/>')
            shapes.append('<path d="M150 95V25A70 70 0 0 1 220 95z" fill="#fc6"/>')
            labels += [(250, 40, self.phrase(1)), (45, 140, self.phrase(1)), (180, 70, "25%")]
        else:
            shapes.append('<svg y="1" height="180"><rect width="300" height="180" fill="#9ab"/>')
            for _ in range(60):
                place = f'cx="{rng.randrange(300)}" cy="{rng.randrange(180)}"'
                fill = f'fill="#{rng.randrange(4096):03x}" opacity=".6"'
                shapes.append(f'<circle {place} r="{rng.randint(3, 40)}" {fill}/>')
            shapes.append("</svg>")
        font = f'font-size="{rng.randint(9, 13)}" text-anchor="middle" font-family="Lato"'
        shapes += [f'<text x="{x}" y="{y}" {font}>{text}</text>' for x, y, text in labels]
        style = f"display:block;margin:1em auto .3em;width:min(100%,{rng.randint(220, 420)}px)"
        drawing = tag("figure", "".join(shapes), style, "svg", 'viewBox="0 0 300 184"')
        caption = self.caption("Figure") * self.chance(0.7)
        parts = (caption, drawing) if self.chance(0.2) else (drawing, caption)
        return f'<div style="margin:1em 0">{"".join(parts)}</div>'

    def formula(self):
        rng = self.rng

        def letter():
            return f"<mi>{rng.choice('abcxyzknfPTαβλθ')}</mi>"

        def term():
            digit = f"<mn>{rng.randint(1, 9)}</mn>"
            return rng.choice(
                [
                    f"<mfrac><mrow>{letter()}<mo>+</mo>{digit}</mrow>{letter()}</mfrac>",
                    f"<munderover><mo>∑</mo>{letter()}<mi>N</mi></munderover>{letter()}",
                    f"<msubsup>{letter()}{letter()}{digit}</msubsup>",
                    f"<msqrt><msup>{letter()}{digit}</msup></msqrt>",
                    f"<mfrac>{digit}<mrow>{letter()}{letter()}</mrow></mfrac>",
                ]
            )

        terms = f"<mo>{rng.choice('+−')}</mo>".join(term() for _ in range(rng.randint(2, 3)))
        math = f"{letter()}<mo>(</mo>{letter()}<mo>)</mo><mo>=</mo>{terms}"
        style = "flex:1;font-family:Latin Modern Math"
        number = f"({rng.randint(1, 30)})" * self.chance(0.6)
        content = f'<math display="block" style="{style}">{math}</math>{number}'
        return tag("formula", content, "display:flex;align-items:center;margin:.9em 0")

    def panel(self):
        look = self.rng.choice(["border:1px solid", "background:#e8eef4", "border:2px solid #888"])
        style = f"{look};padding:.6em;margin:1em 0;border-radius:{self.rng.choice([0, 10])}px"
        return f'<div style="{style}">{self.heading(2) * self.chance(0.5)}{self.paragraph()}</div>'

    def code(self):
        lines = (f"{self.phrase(1).lower()}({n}) = [{self.phrase(1)}]" for n in range(3))
        return tag("code", "<br>".join(lines), "font:.9em Liberation Mono;margin:1em 2em")

    def column(self):
        rng, parts = self.rng, []
        makers = {
            self.paragraph: 12,
            self.items: 12 if self.kind == "slide" else 2.5,
            self.short_lines: 5 if self.kind == "letter" else 1,
            self.standing_out: 2.5,
            self.table: 0.7,
            self.figure: 0.9,
            self.formula: 2.5 * (self.kind == "paper"),
            self.panel: 0.4,
            self.code: 0.3,
        }
        rate = {"slide": 0.1, "letter": 0.05}.get(self.kind, rng.choice([0.1, 0.3, 0.6]))
        for _ in range(rng.choice([3, 16, 16, 16])):
            if self.chance(rate):
                level = rng.choices(range(3), [1, 3, 3])[0]
                parts += [
                    self.heading(n) for n in range(level, min(level + 1 + self.chance(0.2), 3))
                ]
            parts.append(rng.choices(list(makers), makers.values())[0]())
        return f'<div class="column" style="flex:1;min-width:0">{"".join(parts)}</div>'

    def page(self):
        rng, slide = self.rng, self.kind == "slide"
        top = ""
        if slide or self.chance(0.25):
            size = f"font-size:{rng.uniform(1.25, 2.4):.2f}em;margin:0 0 .6em"
            top = self.heading(0, size + ";text-align:center" * (self.kind == "paper"))
            top += self.authors() * (self.kind == "paper" or self.chance(0.1))
        count = 2 if self.chance({"paper": 0.7, "report": 0.25}.get(self.kind, 0)) else 1
        columns = "".join(self.column() for _ in range(count))
        edge = "position:absolute;font-size:.8em;"
        head = f"{edge}top:{rng.choice([30, 45])}px;{rng.choice(['', '', self.emphasis()])}"
        running = tag("header", self.phrase(8), head) * self.chance(0.4)
        running += tag("page_number", rng.randint(1, 99), f"{edge}bottom:30px;left:50%")
        size = rng.uniform(19, 28) if slide else rng.uniform(11.5, 17 - 2 * count + 2)
        style = (
            f"font:{size:.1f}px/{rng.choice([1.15, 1.2, 1.3, 1.45, 1.8 - 0.3 * count + 0.3])} "
            f"{self.face};text-align:{rng.choice(['left', 'justify'])};"
            f"color:{rng.choice(['black', 'black', '#333', '#555'])};"
            f"padding:72px {rng.randint(50, 100)}px {500 if slide else 72}px"
        )
        body = f'<div style="display:flex;gap:2em;flex:1;min-height:0">{columns}</div>'
        return f'<div class="page" style="{style}">{running}{top}{body}</div>'


def main(folder: Path, count: int, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng, texts = random.Random(seed), handbook()
    sheet = (
        "<!doctype html><style>body{margin:0}.page{position:relative;width:816px;height:1056px;"
        "box-sizing:border-box;display:flex;flex-direction:column;overflow:hidden;contain:strict}"
        "</style>"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(offline=True)
        for number in range(count // PAGES_PER_FILE):
            pages = (Designer(rng, *texts).page() for _ in range(PAGES_PER_FILE))
            tab.set_content(sheet + "".join(pages))
            (folder / f"{number}.json").write_text(json.dumps(tab.evaluate(MEASURE)))
            tab.pdf(path=folder / f"{number}.pdf", format="Letter", print_background=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
