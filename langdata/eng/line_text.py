"""Writes the text from which the network's training lines are drawn, one paragraph to a line.

    python langdata/eng/line_text.py FILE

It is prose, mixed with what prose lacks: headings, references, till rolls, forms and codes.
"""

import random
import re
import string
import sys
import unicodedata
from functools import cache
from itertools import accumulate
from pathlib import Path

import wordfreq
from wordlists import scowl

FORTUNES = Path("/usr/share/games/fortunes")
WORDNET = Path("/usr/share/wordnet")
QUOTATIONS = """art computers cookie definitions education food humorists law literature medicine
    news people politics science sports wisdom work"""
LENGTH = 20_000_000

SIGNS = "‘’“”–—£€¥¢§¶©®™°±×÷«»•†‡½¼¾µ¿¡"
ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØŒÙÚÛÜÝ"
ALPHABET = frozenset(string.ascii_letters + string.digits + string.punctuation + SIGNS + ACCENTED)

LABELS = """Total,Subtotal,Sub Total,Tax,VAT,Cash,Change,Qty,Price,Amount,Item,Description,Date,
Time,Name,Address,Tel,Fax,Phone,No.,Invoice,Receipt,Order,Account,Ref,Code,Page,To,From,Subject,
Re,cc,Balance,Discount,Unit,Net,Paid,Due,Signature,Title,Dept.,ID,Rate,Number,Type,Size,Weight"""
UNITS = "mm cm m km g kg mg ml L oz lb in ft s ms Hz kHz V kW °C °F µm pcs MB x"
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
FORMULAS = """a_=_9.9 a(a) a_+_a a_<_0.09 A_>_19 a_=_1,_1,_...,_a 19_±_9 19_×_19 1_÷_1 a/a (1) [19]
    [1,_19] (a) a) 1. 1.1 1.1.1 §_19 ¶_1 |a| a^1 a*a ~19 A(a,_a) a[a] Fig._1 Table_1 Eq._(19) •"""

rng = random.Random(0)


def pick(choices: str) -> str:
    return rng.choice(choices.split())


def filled(patterns: str) -> str:
    sets = {"9": string.digits, "1": "123456789", "_": " "}
    sets |= {"A": string.ascii_uppercase, "a": string.ascii_lowercase}
    pattern = pick(patterns)
    if re.match(r"([A-Z][b-z]|Table|pp?\.)", pattern):
        head, _, tail = pattern.partition("_")
        return f"{head} {filled(tail)}"
    return "".join(rng.choice(sets.get(sign, sign)) for sign in pattern)


@cache
def vocabulary(language: str) -> tuple[list[str], list[float]]:
    """Rare words come up more often than in print, so that the network reads and does not guess."""
    frequencies = wordfreq.get_frequency_dict(language)
    words = [word for word in list(frequencies)[:80_000] if word.isalpha() and set(word) < ALPHABET]
    words = words if language == "en" else [word for word in words if not word.isascii()]
    return words, list(accumulate(frequencies[word] ** 0.7 for word in words))


def word(language: str = "en") -> str:
    words, totals = vocabulary(language)
    chosen = rng.choices(words, cum_weights=totals)[0]
    return "I" if chosen == "i" else chosen


@cache
def names() -> list[str]:
    return sorted(name for name in scowl({"upper": 70, "proper-names": 80}) if "'" not in name)


def name() -> str:
    return rng.choice(names())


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
        left, right = rng.choice(PAIRS) if rng.random() < 0.06 else ("", "")
        parts.append(left + part + (stop + right if rng.random() < 0.4 else right + stop))
    return " ".join(parts)


def compound() -> str:
    return word() + pick("- - - - - - / — -- _ &") + word()


def heading() -> str:
    text = rng.choice(glosses()) if rng.random() < 0.5 else jumble()[:80].rpartition(" ")[0]
    text = text.upper().replace("Μ", "µ") if rng.random() < 0.65 else string.capwords(text)
    numeral = pick("I II III IV V VI VII VIII IX X XI XII XIV XIX XXIII XL ii iii iv vi xi")
    return rng.choice(("", "", "", f"{numeral}. ", f"{filled('1. 1.1 19 A.')} ", "• ")) + text


def quantity() -> str:
    number = filled(NUMBERS)
    forms = (
        number, number, number, pick("$ $ $ $ £ € ¥ - - + # @ < > ±") + number, f"({number})",
        number + pick("% % % ° ¢ * † ‡"), number + rng.choice(("", " ")) + pick(UNITS),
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
    return row.upper().replace("Μ", "µ") if rng.random() < 0.45 else row


def technical() -> str:
    return " ".join(filled(FORMULAS) if rng.random() < 0.4 else word() for _ in range(15))


def accented() -> str:
    """A word with any one of those letters, which the word lists have too seldom or never."""
    letter = rng.choice(ACCENTED + "ßßß")
    plain = "ss" if letter == "ß" else unicodedata.normalize("NFD", letter)[0].lower()
    host = next((w for _ in range(99) if plain in (w := word())), word() + plain)
    return (host.upper() if letter.isupper() else host).replace(
        plain.upper() if letter.isupper() else plain, letter, 1
    )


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
    language = pick("fr fr de es pt it sv da is")
    shares, kinds = (30, 6, 4, 0.4), (word, lambda: word(language), accented)
    words = (rng.choices(kinds, (4, 4, 1))[0]() for _ in range(12))
    return " ".join(
        rng.choices((w, w.title(), w.upper(), pick("¿ ¡") + w), shares)[0] for w in words
    )


def gibberish() -> str:
    signs = string.ascii_letters * 3 + string.digits * 5 + string.punctuation * 2 + SIGNS
    words = ("".join(rng.choices(signs, k=rng.randint(1, 7))) for _ in range(8))
    return " ".join(words) if rng.random() < 0.9 else pick("- = * . _") * rng.randint(3, 12)


# Shares of the characters, in percent.
KINDS = {
    quotation: 18, sentences: 21, jumble: 15, heading: 9, entry: 25,
    reference: 3, technical: 2.5, foreign: 3, without_ascenders: 1.5, folio: 0.2, gibberish: 2,
}  # fmt: skip


def main(path: Path) -> None:
    if not (FORTUNES / "literature").exists() or not WORDNET.is_dir() or not names():
        sys.exit("texts are missing; run: apt-get install fortunes wordnet-base scowl")
    paragraphs = []
    for kind, share in KINDS.items():
        wanted = LENGTH * share / 100
        while wanted > 0:
            if set(paragraph := kind()) <= ALPHABET | {" "}:
                paragraphs.append(paragraph)
                wanted -= len(paragraph) + 1
    rng.shuffle(paragraphs)
    path.write_text("".join(f"{paragraph}\n" for paragraph in paragraphs), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
