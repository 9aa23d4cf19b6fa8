"""Made-up reports, manuals, papers, books, letters and slides, with the truth of all they hold.

    python recipes/structure/pages.py FOLDER COUNT SEED

writes FOLDER/N.pdf and FOLDER/N.json. Chromium sets them, in the words of Debian's handbook.
"""

import json
import random
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright
from prose import FACES, Typesetter
from words import tag

KINDS = {"report": 6, "paper": 2, "manual": 1, "book": 1, "news": 1, "letter": 1, "slide": 2}
PAGES_PER_FILE = 25

# Drops what overflows a column, and returns each page's elements in reading order. Those that are
# aside, such as an inset that the text runs round, have no one place in that order.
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
      aside: !!element.closest('aside'),
      box: [box.left - left, box.top - top, box.right - left, box.bottom - top]};
  });
})"""


class Designer(Typesetter):
    """Makes one page, in a style of its own."""

    def __init__(self, rng: random.Random) -> None:
        super().__init__(rng)
        self.kind = rng.choices(list(KINDS), list(KINDS.values()))[0]
        is_double = self.chance({"paper": 0.7, "report": 0.25, "slide": 0.15}.get(self.kind, 0))
        self.count = 3 if self.kind == "news" else 1 + is_double  # of columns
        if self.kind in ("book", "news"):
            self.space, self.indent = 0, rng.choice([1, 1.5, 2])

    def inset(self) -> str:
        """Paragraphs that run round a panel, a figure, a table or a quotation."""
        rng = self.rng
        quotation = tag("paragraph", self.text(1), f"font-size:1.25em;{self.emphasis()}")
        content = rng.choice([self.panel(), self.figure(), self.table(), quotation])
        side, other = rng.choice([("left", "right"), ("right", "left"), ("right", "left")])
        style = f"float:{side};margin-{other}:1.5em;font-size:{rng.choice([0.8, 0.9, 1])}em;"
        style += f"{'min-' * ('<table' in content)}width:{rng.randint(30, 50)}%;"
        style += f"margin-top:{rng.choice([0, 3])}em"
        text = "".join(self.paragraph(4) for _ in range(3))
        return (
            f'<div style="display:flow-root"><aside style="{style}">{content}</aside>{text}</div>'
        )

    def part(self) -> str:
        is_prose = self.kind in ("book", "news")
        makers = {
            self.paragraph: 60 if is_prose else 12,
            self.items: 12 if self.kind == "slide" else 2.5,
            self.short_lines: 5 if self.kind == "letter" else 1,
            self.standing_out: 2,
            self.references: 0.5,
            self.series: 1.5,
            self.table: 0.8 * (self.count < 3),
            self.figure: 0.9,
            self.formula: 2.5 * (self.kind == "paper"),
            self.panel: 0.4,
            self.code: 0.3,
            self.inset: 1.5 * (self.count == 1 and self.kind in ("report", "book")),
        }
        return self.rng.choices(list(makers), list(makers.values()))[0]()

    def section(self) -> str:
        """One whose heading stands in the margin, beside its first paragraph."""
        heading = self.heading(1, "margin:0;text-align:left")
        text = self.paragraph(2) + "".join(self.part() for _ in range(self.rng.randint(0, 2)))
        style = "display:grid;grid-template-columns:22% 74%;gap:4%;align-items:baseline"
        return f'<div style="{style};margin:1em 0">{heading}<div>{text}</div></div>'

    def column(self) -> str:
        rng = self.rng
        continues = self.kind not in ("slide", "letter", "manual") and self.chance(0.4)
        parts = [self.continuation()] * continues
        rate = {"slide": 0.1, "letter": 0.05}.get(self.kind, rng.choice([0.1, 0.3, 0.5]))
        for _ in range(rng.choice([3, 16, 16, 16])):
            if self.kind == "manual":
                parts.append(self.section())
                continue
            if self.chance(rate):
                level = rng.choices(range(3), [1, 3, 3])[0]
                parts += map(self.heading, range(level, min(level + 1 + self.chance(0.2), 3)))
                parts += [self.byline()] * self.chance(0.1)
            parts.append(self.part())
        style = "flex:1;min-width:0;"
        if self.count > 1 and self.chance(0.2):  # a side bar, or a cutting from another paper
            style += f"font-size:{rng.uniform(0.8, 1.15):.2f}em;font-family:{rng.choice(FACES)}"
        return f'<div class="column" style="{style}">{"".join(parts)}</div>'

    def title(self) -> str:
        rng, is_paper = self.rng, self.kind == "paper"
        centred = "text-align:center;" * (is_paper or self.chance(0.2))
        title = self.heading(
            0, f"{centred}font-size:{rng.uniform(1.15, 2.8):.2f}em;margin:0 0 .6em"
        )
        if self.chance(0.1):
            banner = f"background:{self.colour};padding:1em;margin-bottom:1em"
            title = f'<div class="banner" style="{banner}">{title}</div>'
        if self.chance(0.15):  # a publisher's name or the like
            title = tag("paragraph", self.phrase(3), "text-align:right;font-size:.85em") + title
        title += self.byline() * self.chance(0.1)
        return title + self.authors() * (is_paper or self.chance(0.1))

    def running_lines(self) -> str:
        rng, edge = self.rng, "position:absolute;font-size:.8em;"
        head = f"{edge}top:{rng.choice([30, 45])}px;{rng.choice(['', '', self.emphasis()])}"
        head += rng.choice(["", ";right:80px"]) + rng.choice(["", "", ";font-size:1em"])
        head += rng.choice(
            ["", "", ";text-transform:uppercase", ";left:30%;text-transform:uppercase"]
        )
        lines = tag(
            "header", f"{rng.randint(1, 500)}&emsp;" * self.chance(0.2) + self.phrase(8), head
        ) * self.chance(0.4)
        lines += tag("page_number", rng.randint(1, 99), f"{edge}bottom:30px;left:50%")
        foot = tag("footer", self.phrase(4), f"{edge}bottom:30px;{self.emphasis()}")
        return f"<aside>{lines}{foot * self.chance(0.25)}</aside>"

    def page(self) -> str:
        rng, slide = self.rng, self.kind == "slide"
        top = self.title() if slide or self.chance(0.25) else ""
        columns = "".join(self.column() for _ in range(self.count))
        size = rng.uniform(19, 28) if slide else rng.uniform(11, 19 - 2 * self.count)
        leading = rng.choice([1.1, 1.15, 1.2, 1.3, 1.45, 2.2 - 0.35 * self.count])
        style = (
            f"font:{size:.1f}px/{leading} {self.face},WenQuanYi Micro Hei;"
            f"text-align:{rng.choice(['left', 'justify'])};"
            f"color:{rng.choice(['black', 'black', '#333', '#555'])};"
            f"padding:72px {rng.randint(50, 100)}px {500 if slide else 72}px"
        )
        gap = rng.choice([1.2, 2, 2])
        body = f'<div style="display:flex;gap:{gap}em;flex:1;min-height:0">{columns}</div>'
        return f'<div class="page" style="{style}">{self.running_lines()}{top}{body}</div>'


def main(folder: Path, count: int, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng = random.Random(seed)
    sheet = (
        "<!doctype html><style>body{margin:0}.page{position:relative;width:816px;height:1056px;"
        "box-sizing:border-box;display:flex;flex-direction:column;overflow:hidden;contain:strict}"
        ".banner *{color:white!important;background:none!important}</style>"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(offline=True)
        for number in range(count // PAGES_PER_FILE):
            pages = (Designer(rng).page() for _ in range(PAGES_PER_FILE))
            tab.set_content(sheet + "".join(pages))
            (folder / f"{number}.json").write_text(json.dumps(tab.evaluate(MEASURE)))
            tab.pdf(path=folder / f"{number}.pdf", format="Letter", print_background=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
