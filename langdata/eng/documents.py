"""Draws pages of the manuals that Debian packages bring, each with a box file of its lines.

    python langdata/eng/documents.py FOLDER

PDFs are drawn by PDFium as print, into FOLDER/print. HTML is drawn by Chromium as screenshots, into
FOLDER/screen, in varied fonts and colours. A box is tight round a line, or round its part between
two wide gaps.
"""

import io
import json
import random
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pypdfium2
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from ocrtool import Box

DOC = Path("/usr/share/doc")
PDFS = {
    **{
        f"/usr/share/debian-reference/debian-reference.{code}.pdf": 20
        for code in ("en", "de", "fr")
    },
    "/usr/share/R/doc/manual/R-intro.pdf": 30,
    "/usr/share/R/doc/manual/fullrefman.pdf": 60,
    "/usr/share/doc/gnuplot/gnuplot.pdf": 20,
    "/usr/share/doc/octave/octave.pdf": 40,
}  # and how many pages of each
HANDBOOK = "debian-handbook/html/{}-*/*.html"
SITES = {
    "python3.11/html/[hltw]*/*.html": 90,
    "sqlite3/*.html": 50,
    HANDBOOK.format("en"): 25,
    **{HANDBOOK.format(code): 8 for code in ("ca", "de", "es", "fr", "it", "nb", "pt")},
    **{HANDBOOK.format(code): 3 for code in ("ar", "el", "ja", "ko", "ru", "zh")},
}  # fmt: skip
FAMILIES = """Liberation Sans,Liberation Serif,DejaVu Sans,Roboto,Open Sans,Lato,Carlito,Inter,
Noto Sans,Cantarell,PT Serif,Caladea,Nimbus Sans,Nimbus Roman,PT Sans,Vollkorn,Cabin,Karla"""
FIXED = "DejaVu Sans Mono,Liberation Mono,Hack,JetBrains Mono,Inconsolata,Courier Prime,Go Mono"
DPI = 300
WIDE_GAP = 1.2  # heights of the font

# Each character that shows whole, with its box in pixels of the page.
CHARACTERS = """height => {
  const found = [], range = document.createRange();
  const nodes = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (nodes.nextNode()) {
    const node = nodes.currentNode, parent = node.parentElement;
    range.selectNodeContents(node);
    const whole = range.getBoundingClientRect();
    if (!whole.width || whole.top > height || whole.bottom < 0) continue;
    if (!parent.checkVisibility({visibilityProperty: true, opacityProperty: true})) continue;
    for (let at = 0; at < node.length; at++) {
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      const box = range.getClientRects()[0];
      if (box && box.width) found.push([node.data[at], box.left, box.top, box.right, box.bottom]);
    }
  }
  return JSON.stringify(found);
}"""
# Nothing may show text that is not in the tree, or hide text that is.
STYLE = """
* {{ font-family: "{family}" !important; font-size: {size}px !important; text-transform: none
     !important; list-style: none !important; overflow: visible !important; position: static
     !important; font-variant: no-contextual !important; background-image: none !important }}
pre, pre *, code, code *, tt {{ font-family: "{fixed}" !important;
     white-space: pre-wrap !important }}
h1, h1 * {{ font-size: {title}px !important }} h2, h2 * {{ font-size: {heading}px !important }}
img, svg, input, select, object, nav, .sphinxsidebar, .mobile-nav {{ display: none !important }}
*::before, *::after {{ content: none !important }}
html {{ filter: invert({dark}) hue-rotate({hue}deg) contrast({contrast}) }}
"""

rng = random.Random(0)


class Character(NamedTuple):
    text: str
    left: float
    top: float  # of the font's band, not of the ink
    right: float
    bottom: float


def phrases(characters: Iterable[Character]) -> Iterator[list[Character]]:
    run: list[Character] = []
    for character in characters:
        if last := next((c for c in reversed(run) if not c.text.isspace()), None):
            height = max(last.bottom - last.top, character.bottom - character.top)
            shared = min(last.bottom, character.bottom) - max(last.top, character.top)
            gap = (character.left - last.right) / height
            if not character.text.isspace() and (shared < 0.3 * height or not -1 < gap < WIDE_GAP):
                yield run
                run = []
        run.append(character)
    yield run


def save(path: Path, image: Image.Image, characters: Iterable[Character]) -> None:
    gray, rows = np.asarray(image.convert("L"), np.int16), []
    for phrase in phrases(characters):
        if inked := [c[1:] for c in phrase if not c.text.isspace()]:
            left, top, right, bottom = (round(edge) for edge in Box.around(inked))
            if min(left, top) < 0 or right > image.width or bottom > image.height:
                image.paste(image.getpixel((0, 0)), (left, top, right, bottom))
                continue
            part = gray[top:bottom, left:right]
            depths = np.abs(part - np.median(part)) if part.size else part
            ys, xs = np.nonzero(depths > np.clip(depths.max(initial=0) / 5, 4, 40))
            if len(ys):
                text = " ".join("".join(c.text for c in phrase).split())
                y = image.height - top
                box = f"{left + min(xs)} {y - max(ys) - 1} {left + max(xs) + 1} {y - min(ys)} 0"
                rows.append(f"WordStr {box} #{unicodedata.normalize('NFC', text)}\n")
    if rows:
        path.parent.mkdir(parents=True, exist_ok=True)
        image.save(path.with_suffix(".png"), compress_level=1)
        path.with_suffix(".box").write_text("".join(rows), "utf-8")


def printed_characters(page: pypdfium2.PdfPage) -> Iterator[Character]:
    text, scale, height = page.get_textpage(), DPI / 72, page.get_height()
    for index in range(text.count_chars()):
        character = chr(pypdfium2.raw.FPDFText_GetUnicode(text, index))
        character = "-" if character in "\x02\ufffe−" else character  # PDFium marks a broken word
        left, bottom, right, top = text.get_charbox(index, loose=True)
        edges = (scale * edge for edge in (left, height - top, right, height - bottom))
        yield Character(character, *edges)


def draw_pdfs(folder: Path) -> None:
    for name, count in PDFS.items():
        document = pypdfium2.PdfDocument(name)
        for number in rng.sample(range(len(document)), count):
            page = document[number]
            # A figure may hold words that are not text.
            if all(part.type < pypdfium2.raw.FPDF_PAGEOBJ_IMAGE for part in page.get_objects()):
                image = page.render(DPI / 72, grayscale=True).to_pil()
                save(
                    folder / f"{Path(name).stem.replace('.', '-')}-{number}",
                    image,
                    printed_characters(page),
                )


def draw_site(page: Page, source: Path, scale: float, path: Path) -> None:
    size, height = rng.randint(9, 16), round(1800 / scale)
    page.set_viewport_size({"width": rng.randint(420, 900), "height": height})
    page.goto(source.as_uri())
    style = STYLE.format(
        family=rng.choice(FAMILIES.split(",")).strip(), fixed=rng.choice(FIXED.split(",")),
        size=size, title=size * rng.uniform(1.6, 3.5), heading=size * rng.uniform(1.2, 1.8),
        dark=int(rng.random() < 0.3), hue=rng.randrange(360), contrast=rng.uniform(0.6, 1),
    )  # fmt: skip
    page.evaluate(
        """([style, share]) => {
          document.head.appendChild(document.createElement("style")).textContent = style;
          const top = share * (document.documentElement.scrollHeight - innerHeight);
          scrollTo({top, behavior: "instant"});
        }""",
        [style, rng.random()],
    )
    found = json.loads(page.evaluate(CHARACTERS, height))
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    save(path, image, (Character(text, *(scale * edge for edge in box)) for text, *box in found))


def draw_sites(folder: Path) -> None:
    sources = [
        source
        for pattern, count in SITES.items()
        for source in rng.sample(sorted(DOC.glob(pattern)), count)
    ]
    sources = [source for source in sources if source.stat().st_size < 200_000]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        pages = {
            scale: browser.new_page(
                device_scale_factor=scale, java_script_enabled=False, offline=True
            )
            for scale in (1, 1.25, 2)
        }
        for number, source in enumerate(sources):
            scale = rng.choice((1, 1, 1, 1.25, 2))
            draw_site(pages[scale], source, scale, folder / str(number))


if __name__ == "__main__":
    draw_pdfs(Path(sys.argv[1], "print"))
    draw_sites(Path(sys.argv[1], "screen"))
