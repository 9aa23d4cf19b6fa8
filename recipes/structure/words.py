"""The text of made-up pages: sentences and titles of Debian's handbook, drawn at random."""

import random
import re
from functools import cache
from html import escape
from pathlib import Path

import lxml.html

HANDBOOK = Path("/usr/share/doc/debian-handbook/html")
# German has many capitals within a sentence, and Chinese has neither capitals nor spaces.
LANGUAGES = {"en-US": 16, "de-DE": 2, "zh-CN": 2}
SENTENCE = re.compile(r"(?:^|(?<=\. ))[A-Z][^.]{30,220}\.(?= |$)")
CHINESE_SENTENCE = re.compile(r"[一-鿿][一-鿿，、]{12,70}。")


@cache
def handbook(language: str) -> tuple[list[str], list[str]]:
    """Its sentences and its titles."""
    sentences, titles = [], []
    pattern = CHINESE_SENTENCE if language == "zh-CN" else SENTENCE
    for path in sorted((HANDBOOK / language).glob("*.html")):
        root = lxml.html.parse(path).getroot()
        for paragraph in root.xpath("//div[@class='para']"):
            sentences += pattern.findall(" ".join(paragraph.text_content().split()))
        for title in root.xpath("//h2 | //h3 | //h4"):
            titles.append(re.sub(r"^\S*\d\S* ", "", " ".join(title.text_content().split())))
    return list(map(escape, sentences)), [escape(title) for title in titles if title]


def tag(role: str, content: object, style: str = "", name: str = "div", more: str = "") -> str:
    """An element whose role and box go into the truth."""
    return f'<{name} data-role="{role}" style="{style}" {more}>{content}</{name}>'


class Author:
    def __init__(self, rng: random.Random) -> None:
        self.rng, self.language = rng, rng.choices(list(LANGUAGES), list(LANGUAGES.values()))[0]
        self.sentences, self.titles = handbook(self.language)

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def text(self, most: int, least: int = 1) -> str:
        space = "" if self.language == "zh-CN" else " "
        return space.join(self.rng.choices(self.sentences, k=self.rng.randint(least, most)))

    def phrase(self, most: int) -> str:
        """Up to so many words."""
        count = self.rng.randint(1, most)
        if self.language == "zh-CN":
            return self.text(1)[: 2 * count].rstrip("，、。")
        return " ".join(self.text(1).rstrip(".").split()[:count]).rstrip(",;:")
