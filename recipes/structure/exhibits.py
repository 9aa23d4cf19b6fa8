"""Made-up tables, figures and formulas, as HTML."""

import random

from words import Author, tag

COLOURS = ["#1f4e79", "#2e74b5", "#c00000", "#00763d", "#e36c0a", "#7030a0", "#008080", "#777"]


class Illustrator(Author):
    def __init__(self, rng: random.Random) -> None:
        super().__init__(rng)
        self.colour = rng.choice(COLOURS)

    def caption(self, word: str) -> str:
        label = f"{word} {self.rng.randint(1, 12)}{self.rng.choice('.:')}"
        style = self.rng.choice(["font-size:.9em", "font-style:italic", "font-weight:bold", ""])
        text = self.rng.choice([self.phrase(8), self.text(2)])
        align = self.rng.choice(["left", "center"])
        return tag("caption", f"{label} {text}", f"margin:.5em 0;text-align:{align};{style}")

    def table(self) -> str:
        rng = self.rng
        pairs, heads = rng.randint(1, 2), rng.choice([1, 1, 2])
        look = rng.choice(["grid", "lines", "book", "plain"])
        border = {"grid": "border:1px solid #555", "lines": "border-bottom:1px solid #999"}
        cell = f"padding:.2em .7em;{border.get(look, '')}"
        head = f"{cell};{rng.choice(['font-weight:bold', 'font-weight:bold;background:#ddd', ''])}"

        def row(texts: list[object], style: str, span: int = 1) -> str:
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

    def figure(self) -> str:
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

    def formula(self) -> str:
        rng = self.rng

        def letter() -> str:
            return f"<mi>{rng.choice('abcxyzknfPTαβλθ')}</mi>"

        def term() -> str:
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
