"""Writes the texts from which the network's training lines are drawn.

    python langdata/eng/line_text.py FOLDER

lines.txt has a paragraph to a line: prose in many languages, mixed with what prose lacks, such as
headings, till rolls, formulas and source code. The other files have one short item to a line: a
sign, the reading of a display, a line of a listing, a table's cell, or words with small marks.
prose.txt is plain English, and lists.txt has numbered items.
"""

import re
import string
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

import technical_text
from vocabulary import (
    ACCENTED,
    ALPHABET,
    BULLETS,
    CURRENCIES,
    SIGNS,
    capitals,
    filled,
    name,
    names,
    pick,
    raised,
    rng,
    vocabulary,
    word,
)

FORTUNES = Path("/usr/share/games/fortunes")
WORDNET = Path("/usr/share/wordnet")
QUOTATIONS = """art computers cookie definitions education food humorists law literature medicine
    news people politics science sports wisdom work"""
LENGTH = 20_000_000

LABELS = """Total,Subtotal,Sub Total,Tax,VAT,Cash,Change,Qty,Price,Amount,Item,Description,Date,
Time,Name,Address,Tel,Fax,Phone,No.,Invoice,Receipt,Order,Account,Ref,Code,Page,To,From,Subject,
Re,cc,Balance,Discount,Unit,Net,Paid,Due,Signature,Title,Dept.,ID,Rate,Number,Type,Size,Weight"""
UNITS = "mm cm m km g kg mg ml L oz lb in ft s ms Hz kHz V kW °C °F µm pcs MB x m² cm² m³ kΩ µg"
MONTHS = "January February March April May June July August September October November December"
STREETS = "Street St. Road Rd. Avenue Ave. Lane Drive Blvd. Square"
FIRMS = "Inc. Ltd. Co. Corp. LLC GmbH S.A. Bros. Company"
STOPS = {"": 130, ",": 14, ".": 8, ";": 2, ":": 1.5, "!": 0.7, "?": 0.9, "’s": 1, "...": 0.2}
PAIRS = ("()", "()", "()", "“”", "“”", '""', "‘’", "''", "[]", "{}", "<>", "«»", "**")

# In a pattern, 9 is a digit, 1 a digit but zero, A a capital and a a small letter.
NUMBERS = """9 9 1 19 19 199 1999 1,999 19,999 199,999 1,999,999 9.9 9.99 19.9 19.99 199.99 0.99
    0.999 .99 .999 1,999.99 0.00 1.00 19.00 1.90 100 10 1,000 19,99 1/1 1½ 1¼ 1¾ 19–19 199-199"""
CODES = """999-9999 (199)_999-9999 199-199-9999 +19_9_9999_9999 099-9999999 19999 19999-9999
    99999999 0009999 000999999999 AA-9999 A9999 AA999999 999999-A 9999/99 AAA/99/9999 A9A_9AA #9999
    A.A.A. 9.9.9 AAA AAAA AAAA AA A.A. 9999999999999 A-19 1a 1(a) 9A9A9AA9 ****9999 AA99 A/A A&A"""
PRICES = """9.99 19.99 0.00 1.90 9.00 19.90 1_x_9.90 1x @9.90 @_1% AA9.99 AA_19.00 9.90_A $_1,999
    $_199 A1"""

# With their shares. "sh" is Croatian, Bosnian and Serbian.
LANGUAGES = """fr fr fr fr de de de es es es it it pt pt pl pl pl cs cs cs tr tr tr ro ro nl sv da
    nb is fi hu hu sk sl sh lt lv ca"""
ELISIONS = {"fr": "l l d d qu s n j c", "it": "l dell all un d", "ca": "l d"}
QUOTES = {
    "fr": ("« ", " »"),
    "de": "„“",
    "cs": "„“",
    "pl": "„”",
    "ro": "„”",
    "hu": "„”",
    "es": "«»",
}


@cache
def quotations() -> list[str]:
    texts = ((FORTUNES / file).read_text("utf-8", "replace") for file in QUOTATIONS.split())
    return [" ".join(entry.split()) for text in texts for entry in text.split("\n%\n")]


@cache
def glosses() -> list[str]:
    lines = (
        line for path in sorted(WORDNET.glob("data.*")) for line in path.open(encoding="utf-8")
    )
    parts = (part.strip(' "\n') for line in lines for part in line.partition(" | ")[2].split(";"))
    return [part.replace("`", "'") for part in parts if len(part) > 25]


def typeset(text: str) -> str:
    """With a printer's quotation marks and dashes, or else as it was typed."""
    if rng.random() < 0.3:
        return text.replace(" -- ", rng.choice(("--", " -- ", " - ")))
    text = re.sub(r" ?--+ ?", rng.choice(("—", "—", " — ", " – ")), text.replace("`", "'"))
    text = re.sub(r"(?<![^\s(\[—])'", "‘", re.sub(r"(?<![^\s(\[—])\"", "“", text))
    return text.replace('"', "”").replace("'", "’")


def quotation() -> str:
    return typeset(rng.choice(quotations()))


def sentences() -> str:
    parts, fresh = [], True
    for _ in range(4):
        gloss, stop = rng.choice(glosses()), pick(". . . . , , , ; : ? !")
        part = (gloss[0].upper() + gloss[1:] if fresh else gloss).rstrip(".!?") + stop
        parts.append(f'"{part}"' if rng.random() < 0.12 else part)
        fresh = stop in ".?!"
    return typeset(" ".join(parts))


def jumble() -> str:
    parts = []
    for _ in range(30):
        part = rng.choices((word, name, quantity, compound), (40, 4, 3, 2))[0]()
        if rng.random() < 0.08 or (parts and parts[-1][-1] in ".!?"):
            part = part[0].upper() + part[1:]
        elif rng.random() < 0.03:
            part = part.upper()
        stop = rng.choices(list(STOPS), list(STOPS.values()))[0]
        if rng.random() < 0.02:  # a footnote or a citation
            stop += rng.choice((raised(filled("1 1 19")), filled("[1] [19] [1][19]")))
        left, right = rng.choice(PAIRS) if rng.random() < 0.06 else ("", "")
        parts.append(left + part + (stop + right if rng.random() < 0.4 else right + stop))
    return " ".join(parts)


def compound() -> str:
    return word() + pick("- - - - - - / — -- _ &") + word()


def heading() -> str:
    text = rng.choice(glosses()) if rng.random() < 0.5 else jumble()[:80].rpartition(" ")[0]
    text = capitals(text) if rng.random() < 0.65 else string.capwords(text)
    numeral = pick("I II III IV V VI VII VIII IX X XI XII XIV XIX XXIII XL ii iii iv vi xi")
    labels = f"{numeral}. ", f"{filled('1. 1.1 19 A. a) 1)')} ", rng.choice("••-–*" + BULLETS) + " "
    return rng.choice(("", "", "", *labels)) + text


def quantity() -> str:
    number = filled(NUMBERS)
    forms = (
        number, number, number, rng.choice("$$$$----+#@<>±" + CURRENCIES) + number, f"({number})",
        number + pick("% % % % % ° ¢ * † ‡ € ‰ º"), number + rng.choice(("", " ")) + pick(UNITS),
        str(rng.randint(1500, 2040)), f"{rng.randint(4, 20)}th", pick("1st 2nd 3rd 21st 0 1 11"),
    )  # fmt: skip
    return rng.choice(forms)


def date() -> str:
    day, month, year = rng.randint(1, 31), rng.randint(1, 12), rng.randint(1850, 2040)
    named, joint = MONTHS.split()[month - 1], pick("/ / / - .")
    clock = f"{rng.randint(0, 23):0{rng.randint(1, 2)}}:{rng.randrange(60):02}"
    forms = (
        f"{day:02}{joint}{month:02}{joint}{year}", f"{month}{joint}{day}{joint}{year % 100:02}",
        f"{year}-{month:02}-{day:02}", f"{named} {day}, {year}", f"{day} {named[:3]} {year}",
        f"{clock}:{rng.randrange(60):02}", f"{clock} {pick('AM PM a.m. p.m.')}", clock,
    )  # fmt: skip
    return rng.choice(forms)


def person() -> str:
    return rng.choice((f"{filled('A. A._A. A.A.')} {name()}", f"{name()}, {filled('A. A._A.')}"))


def address() -> str:
    forms = (
        f"{filled('19 199 1999')} {name()} {pick(STREETS)},", f"P.O. Box {filled('199 1999')}",
        f"{name()}, {filled('AA_19999')}", f"{name()} & {name()} {pick(FIRMS)}", person(),
        f"{word()}{pick('. _ -')}{word()}@{word()}.{pick('com org net edu')}",
        f"{pick('www. https:// http://www.')}{word()}.{pick('com org gov')}/{word()}",
        f"{pick('Mr. Mrs. Dr. Ms. Prof.')} {name()}", f"{name()}{pick('® ™')}", f"© {date()}",
    )  # fmt: skip
    return rng.choice(forms)


def reference() -> str:
    pages = filled("pp._199-199 pp._19–19 p._19 19(1):199-199 Vol._19 No._1")
    title = string.capwords(rng.choice(glosses()))[:60].rpartition(" ")[0]
    return typeset(
        f'{filled("[19] 19. [1]")} {person()} and {person()}, "{title}," {pages}, {date()}.'
    )


def label() -> str:
    text = rng.choice(LABELS.split(",")).strip() if rng.random() < 0.4 else word().title()
    return text + rng.choice((":", ":", " :", "", "", " #", ".", "%", f"({filled('AA AAA a')})"))


def goods() -> str:
    """Names that no dictionary has, too, and words cut short to fit a column."""
    kinds = word, word, word, name, lambda: re.sub(r"\B[aeiou]", "", word())
    return " ".join(rng.choice(kinds)().title() for _ in range(rng.randint(1, 3)))


def price() -> str:
    return filled(PRICES)


def folio() -> str:
    number = rng.choice((filled("1 19 199"), pick("ii iii iv v vi vii viii ix xii xiv xix")))
    return pick("(_{}_) [_{}_] ({}) -_{}_- {} Page_{} Q{}").replace("_", " ").format(number)


def code() -> str:
    return filled(CODES)


def entry() -> str:
    """A row of a till roll, a form or a table. A run of spaces is a wide gap."""
    cells = []
    for _ in range(rng.randint(1, 5)):
        kinds = label, goods, quantity, price, code, date, address
        cell = rng.choices(kinds, (5, 4, 4, 2.5, 4, 2, 2))[0]()
        cell = f"({cell})" if rng.random() < 0.04 else cell
        cells.append(cell + " " * rng.choice((1, 1, 1, 2, 4)))
    row = "".join(cells).strip()
    if rng.random() < 0.04:
        signs = pick("* * * = - # < >") * rng.randint(2, 5)
        row = rng.choice(("", " ")).join((signs, row, signs))
    elif rng.random() < 0.1:
        row = re.sub(" +", lambda _: pick(", / / - : ."), row, count=2)
    return capitals(row) if rng.random() < 0.45 else row


@cache
def words_by_letter(language: str) -> list[list[str]]:
    """For each letter beyond ASCII that the language uses, words with it, and words it begins."""
    words, letters = vocabulary(language)[0], Counter("".join(vocabulary(language)[0]))
    own = [letter for letter, count in letters.items() if count > 100 and not letter.isascii()]
    inner = ([w for w in words if letter in w][:500] for letter in own)
    first = ([capitals(letter) + w[1:] for w in words if w[0] == letter][:200] for letter in own)
    return [found for found in (*inner, *first) if found]


def word_with_own_letter(language: str) -> str:
    groups = words_by_letter(language)
    return rng.choice(rng.choice(groups)) if groups else word(language)


def accented(language: str) -> str:
    """A word with any one letter of the alphabet, which the word lists may lack."""
    letter = rng.choice(ACCENTED + "ßßßœœ")
    plain = "ss" if letter == "ß" else unicodedata.normalize("NFD", letter)[0].lower()
    host = next((w for _ in range(30) if plain in (w := word(language))), word(language) + plain)
    if letter.islower():
        return host.replace(plain, letter, 1)
    return rng.choice((letter + host[1:], capitals(host).replace(plain.upper(), letter, 1)))


@cache
def low_words() -> list[str]:
    return [
        word for word in vocabulary("en")[0][:20_000] if not set(word) - set("acegmnopqrsuvwxyz")
    ]


def without_ascenders() -> str:
    """Only their size tells these from capitals."""
    words = (rng.choice(low_words()) for _ in range(rng.randint(1, 5)))
    return " ".join(words) + rng.choice(("", "", ".", ","))


def foreign() -> str:
    language, parts = pick(LANGUAGES), []
    for _ in range(14):
        kinds = word, word_with_own_letter, accented
        part = rng.choices(kinds, (70, 24, 6))[0](language)
        if language in ELISIONS and part[0] in "aeiouéh" and rng.random() < 0.4:
            part = pick(ELISIONS[language]) + pick("’ ’ '") + part
        elif language == "de" and rng.random() < 0.4:  # wordfreq writes ss for ß
            part = re.sub("(?<=[aeiouöü])ss", "ß", part)
        if language == "tr":
            part = part.replace("i", "\0")
        if rng.random() < (0.3 if language == "de" else 0.1) or (parts and parts[-1][-1] in ".!?"):
            part = "İ" + part[1:] if part[0] == "\0" else capitals(part[0]) + part[1:]
        if rng.random() < 0.03:
            left, right = QUOTES.get(language, "“”")
            part = left + part + right
        stop = rng.choices(("", ",", ".", *";:!?"), (130, 14, 8, 1, 1, 1, 1))[0]
        if stop and stop in "!?" and language == "es":
            part = "¡¿"[stop == "?"] + part
        parts.append(quantity() if rng.random() < 0.03 else part + stop)
    text = " ".join(parts)
    return capitals(text).replace("\0", "İ") if rng.random() < 0.14 else text.replace("\0", "i")


def gibberish() -> str:
    signs = string.ascii_letters * 3 + string.digits * 5 + string.punctuation * 2 + SIGNS
    words = ("".join(rng.choices(signs, k=rng.randint(1, 7))) for _ in range(8))
    return " ".join(words) if rng.random() < 0.9 else pick("- = * . _ < ~") * rng.randint(3, 12)


def marked() -> str:
    """A short item with its bullet, or a line of a song."""
    text, bullet = " ".join(word() for _ in range(rng.randint(1, 4))), rng.choice(BULLETS)
    return f"{bullet} {text.capitalize()}" + f" {bullet}" * (bullet in "♪♫")


def sign() -> str:
    if rng.random() < 0.22:
        kinds = (
            string.ascii_uppercase,
            string.digits,
            string.ascii_lowercase,
            "#$%&*+=?@!€£()/<>-.,:",
            ACCENTED,
        )
        return rng.choice(rng.choices(kinds, (50, 22, 21, 5, 2))[0])
    kinds = (
        word,
        name,
        lambda: word(pick(LANGUAGES)),
        lambda: filled("19 199 1999 AAA AAAA aaaaa"),
        quantity,
        code,
        address,
    )
    count = rng.choices((1, 2, 3, 5), (74, 14, 8, 4))[0]
    text = " ".join(kind() for kind in rng.choices(kinds, (60, 17, 7, 9, 3, 2, 1), k=count))
    text = rng.choices((capitals, string.capwords, str), (50, 30, 20))[0](text)
    return text + rng.choices(("", *".,!:?", "’s", "'S"), (90, 3, 2, 1, 0.5, 0.5, 1, 0.7))[0]


def reading() -> str:
    return filled("9 19 199 1999 9.9 19.9 19.99 199.9 199.99 0.999 9999.9 099999 -19.9 19:99 9:99")


def listing() -> str:
    kinds = (
        technical_text.source_code,
        technical_text.identifiers,
        lambda: pick(technical_text.BRACKETS),
        entry,
    )
    return rng.choices(kinds, (50, 28, 12, 10))[0]()[:70]


def cell() -> str:
    """What a table holds."""
    kinds = (
        quantity, lambda: filled("9 9 9 1 19 19 199 -9 -19.9 -0.99 0.99 0.999 9.9 19.9 1,999"),
        code, word,
        lambda: pick("N/A n/a NA ND NS - – — * ✓ No No. Yes n %"), label, lambda: word()[:2] + ".",
        lambda: filled("19_(19.9) 9.9_±_9.9 0.99_(0.99–9.99) <0.001 19–19 19/199 ≥19 9.99*"),
    )  # fmt: skip
    return rng.choices(kinds, (25, 30, 8, 10, 5, 6, 4, 12))[0]()


def small_marks() -> str:
    """A few words round a mark that is told by its length or its place."""
    before, after = (" ".join(word() for _ in range(rng.randint(1, 3))) for _ in "ab")
    citation = pick(". . ,") + filled("[1] [19] [1][19] [19][19] [19][19][19]") + " "
    joints = " – ", " – ", " — ", " - ", "—", "-", "_", "_", ".", "/", "\\", citation, citation
    return rng.choice((str, str.capitalize, string.capwords))(before + rng.choice(joints) + after)


def enumeration() -> str:
    """Numbered items that run on, as in an index, a table of contents or a book of verses."""
    first, form = rng.choice((1, 1, 1, rng.randint(2, 120))), pick("{}. {}. {}. {} {}) ({}) {},")
    items = (
        rng.choice((name, person, goods, date, lambda: rng.choice(glosses()).capitalize()))()
        for _ in range(rng.randint(1, 12))
    )
    return " ".join(
        f"{form.format(number)} {item}{pick('. . , ;')}" for number, item in enumerate(items, first)
    )


# Shares of the characters, in percent.
KINDS = {
    quotation: 11, sentences: 15, jumble: 11, heading: 7, entry: 21, reference: 2.5, foreign: 17,
    without_ascenders: 1, folio: 0.2, marked: 0.8, gibberish: 1.5, technical_text.science: 4,
    technical_text.source_code: 4, technical_text.identifiers: 4,
}  # fmt: skip
PROSE = {quotation: 11, sentences: 12, jumble: 4, heading: 3, reference: 2}


def paragraphs(kind: Callable[[], str], length: float) -> Iterator[str]:
    while length > 0:
        if (paragraph := kind().strip()) and set(paragraph) <= ALPHABET | {" "}:
            yield paragraph + "\n"
            length -= len(paragraph) + 1


def main(folder: Path) -> None:
    if not (FORTUNES / "literature").exists() or not WORDNET.is_dir() or not names():
        sys.exit("texts are missing; run: apt-get install fortunes wordnet-base scowl")
    lines = [
        line for kind, share in KINDS.items() for line in paragraphs(kind, LENGTH * share / 100)
    ]
    rng.shuffle(lines)
    (folder / "signs.txt").write_text("".join(paragraphs(sign, LENGTH / 5)), "utf-8")
    (folder / "readings.txt").write_text("".join(paragraphs(reading, LENGTH / 200)), "utf-8")
    for kind in (listing, cell, small_marks):
        (folder / f"{kind.__name__}.txt").write_text(
            "".join(paragraphs(kind, LENGTH / 10)), "utf-8"
        )
    (folder / "lines.txt").write_text("".join(lines), "utf-8")
    plain = (paragraphs(kind, LENGTH * share / 100) for kind, share in PROSE.items())
    (folder / "prose.txt").write_text("".join(chain(*plain)), "utf-8")
    (folder / "lists.txt").write_text("".join(paragraphs(enumeration, LENGTH / 20)), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
