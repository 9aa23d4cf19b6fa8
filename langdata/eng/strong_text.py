"""Writes the texts that the later stages draw beside those of `line_text.py`.

    python langdata/eng/strong_text.py FOLDER

written.txt is what people write by hand, entries.txt what they fill into forms, and old.txt has the
long s of old books. The others have items where no dictionary helps.
"""

import html
import re
import string
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import line_text
from line_text import address, code, date, glosses, person, quantity, quotations
from technical_text import DOC, identifiers, variable
from vocabulary import ALPHABET, FRACTIONS, capitals, filled, name, pick, rng, word

LENGTH = 4_000_000
HANDBOOKS = {"fr": "fr-FR", "de": "de-DE", "es": "es-ES", "it": "it-IT"}
LETTER_PHRASES = """Dear {},|My dear {},|Dear Mr. {},|Dear Mrs. {}:|Yours sincerely,|Yours truly,|
Very truly yours,|With love, {}|Best wishes,|Thank you, {}|P.S. {}|Mr. and Mrs. {}|Miss {}"""


@cache
def handbook(language: str) -> list[str]:
    """Its sentences that were translated, and hold no commands."""
    pages = sorted(DOC.glob(f"debian-handbook/html/{HANDBOOKS[language]}/*.html"))
    text = html.unescape(re.sub("<.*?>", "", "".join(p.read_text("utf-8") for p in pages)))
    found = (" ".join(s.split()) for s in re.findall(r"\w[^.\n]{50,}\.", text))
    return [s for s in found if not s.isascii() and " the " not in s and not set(s) & set("/=_")]


def english() -> str:
    if rng.random() < 0.5:
        return rng.choice(quotations()).partition(" -- ")[0].replace("`", "'")
    return line_text.sentences().translate(str.maketrans("‘’“”", "''\"\""))


def foreign(language: str) -> str:
    if language in HANDBOOKS and rng.random() < 0.3:
        return rng.choice(handbook(language))
    words = (word(language) for _ in range(14))
    return " ".join(
        rng.choices((w, w.capitalize(), name(), w + ",", w + ".", f"{pick('l d')}'{w}"), shares)[0]
        for w in words
        for shares in [(70, 10, 2, 6, 3, 30 * (language in "fr it" and w[0] in "aeiouéh"))]
    )


def written() -> str:
    kinds = (
        english,
        lambda: foreign(pick("fr fr fr fr fr de de es it pt nl")),
        lambda: " ".join(rng.choice((name, word, word, entry))() for _ in range(10)),
        lambda: capitals(rng.choice(glosses())),
        lambda: rng.choice(LETTER_PHRASES.split("|")).strip().format(name()),
        line_text.foreign,
    )
    return rng.choices(kinds, (50, 26, 12, 8, 8, 3))[0]()


def arithmetic() -> str:
    numbers = [filled("9 9 19 19 199 9.9 a") for _ in range(rng.randint(2, 4))]
    space = rng.choice(("", " ", " ", " "))
    terms = [part for number in numbers for part in (number, pick("+ + - - × * / ÷ x < >"))][:-1]
    if rng.random() < 0.7:
        terms += "=", filled("9 19 199 ? -9")
    return space.join(terms)


def entry() -> str:
    kinds = (
        lambda: filled("9 9 9 19 199 9999 99999 9_9_9_9 $19.99 £1.99 19,99"),
        date, quantity, code, person, address, arithmetic, name, lambda: capitals(name()),
        lambda: rng.choice(string.ascii_letters), lambda: pick("Yes No N/A yes no OK none"),
    )  # fmt: skip
    return rng.choices(kinds, (24, 14, 10, 8, 6, 8, 5, 8, 5, 6, 1))[0]()


def old() -> str:
    text = rng.choice((english, *4 * [lambda: foreign(pick("fr fr fr it it de es"))]))()
    if rng.random() < 0.3:  # as before the letters were told apart
        text = re.sub(r"\bu", "v", re.sub(r"\Bv", "u", text)).replace("j", "i")
    text = re.sub(r"\b(and|et)\b", lambda found: rng.choice((found[0], "&")), text)
    text = re.sub(r"(?<=\w{3})e\b", lambda _: pick("æ um us is" + 16 * " e"), text)
    return re.sub(r"s(?=[^\W\d])", "ſ", text)


def mixed_case() -> str:
    signs = string.ascii_letters + string.digits * 2 + "cosuvwxzkpCOSUVWXZKP0"
    return "".join(rng.choices(signs, k=rng.randint(3, 12)))


def value() -> str:
    number = filled("9 9 9 9 19 19 199 1999 9.9 19.99 199.9 1,999")
    before = rng.choices(("", *"$€£¥#+-~<>@§"), (16, 3, 3, 3, 1, 3, 3, 5, 0.5, 0.5, 0.5, 0.3, 0.3))
    forms = (
        before[0] + number, before[0] + number, before[0] + number, f"({number})",
        number + pick("% % ° ° . , : ) * - x k"), f"{number} {pick(line_text.UNITS)}",
        filled("9:99 19:99 9/9 19/9 199/19 9/19 9-9 9_- 19.99_-"),
        rng.choice(("", "", filled("9"), filled("9_ 19"))) + rng.choice(FRACTIONS + "½¼¾"),
        "*" * rng.randint(2, 14) + filled("9999 _9999"), "v" + filled("9.9 9.9.9 9.19.99"),
    )  # fmt: skip
    return rng.choice(forms)


def remark() -> str:
    short = pick("I I A It It So So No Oh Ok OK On Or Go We Up Us Is Hi Ah Yes Who Now Sir a x so")
    return pick("{} {} {} {} -_{}").replace("_", " ").format(short) + pick(". . ! ? , : ... ... --")


def phrase() -> str:
    kinds = (
        word, value, lambda: word().title() + word().title(), lambda: word() + pick("-- -- ... ."),
        lambda: pick("AI AI AI Al I I II III Il Ill I'll I'm A.I. API URL ID IO OS O 0 UI CI"),
        lambda: pick("| | -- - + = & && > -> => / * _ ..."), variable, mixed_case,
        lambda: rng.choice((f"--{word()}", f"--{word()}={filled('9 1999')}", filled("-a -A"))),
        lambda: rng.choice(FRACTIONS),
    )  # fmt: skip
    shares = 45, 14, 5, 5, 6, 7, 6, 2, 7, 3
    text = " ".join(kind() for kind in rng.choices(kinds, shares, k=rng.randint(2, 5)))
    return text[0].upper() + text[1:] if rng.random() < 0.4 else text


def clear() -> str:
    kinds = value, mixed_case, remark, phrase, arithmetic, identifiers, line_text.cell, code
    return rng.choices(kinds, (28, 20, 8, 24, 6, 7, 8, 4))[0]()[:50]


def marks() -> str:
    """Words among marks whose number, size or spacing a network would rather guess than see."""
    forms = """__{a}__ _{a} {a}_ {a}_{b} {a}_{b}_{n} {a}-- {A}-- {a}... {A}... {A}.. {A}.
        {a}({b}) {a}({b}); {a}[{n}] {A}{B} {A}{B}, C:\\{A}\\{b} {a}/{B}/{n} | | = ? - + -{n}
        --{a} -a v{n}.{n} {n}{f} {f} {n}° {n}/{n} {a} {a} {a} {a} {a} {a} {A} {A} {c} {c} {c}"""
    parts = (
        pick(forms).format(
            a=word(), b=word(), A=word().title(), B=word().title(), n=filled("9 9 19"),
            f=rng.choice(FRACTIONS + "½¼¾"), c=mixed_case(),
        )
        for _ in range(rng.choice((1, 1, 2, 3, 4)))
    )  # fmt: skip
    lone = rng.choice(3 * string.digits + string.ascii_uppercase)
    return rng.choices((" ".join(parts), arithmetic(), lone), (10, 1.5, 3))[0]


def symbols() -> str:
    """Letters and marks that stand alone, in cells, in source code and in passports."""
    forms = """{c}¦{c}¦{s}¦{s}¦{c} ({n})¦{s} ({n}/{n})¦{n} {s}¦{a} {o} {n};¦{a} {o} {b}.{a}¦
        {{¦}}¦}},¦],¦[¦
        }});¦"{a}": [¦"{a}",¦"{a}": {{¦{r}{n}{n}¦{r} {n}{n}{n}{n}¦{A} {f} {a} {b}¦
        {n}.{n}{n} ± {n}.{n}¦
        {m}<<{m}<{n}{n}{m}<<<<¦{A}{B} {a}¦{a} {n}{u} {b}¦{A} {g} {a}¦{A} {l}."""
    return rng.choice(forms.split("¦")).strip().format(
        a=word(), b=word(), A=word().title(), B=word().title(), n=filled("9 9 19 99"),
        c=rng.choice(string.ascii_letters), s=rng.choice("xxXXoOO0cCsSvVwzZIl1"),
        o=pick("+= -= *= /= == != <= >= := => ->"), r="*" * rng.randint(3, 12), m=word().upper(),
        f=rng.choice(FRACTIONS + "½¼¾"), u=rng.choice("²³⁴⁵⁶⁸⁹"), l=pick("lb lbs oz kg ml"),
        g=rng.choice(("θ", "σ", "İzmit", f"₹{filled('199 1,999')}", "Straße", "—")),
    )  # fmt: skip


def codes() -> str:
    """Where only its shape tells 0 from O, 1 from l or a slash from I, and only its size, case."""

    def drawn(signs: str, most: int) -> str:
        return "".join(rng.choices(signs, k=rng.randint(3, most)))

    def respelt() -> str:
        text = rng.choice((str.upper, str.lower, str.title))(word())
        swaps = dict(zip("oOlI", "0011", strict=True))
        return "".join(swaps.get(c, c) if rng.random() < 0.6 else c for c in text)

    upper = string.ascii_uppercase + 2 * string.digits + 5 * "O0" + "II11"
    kinds = (
        lambda: drawn(upper, 10), mixed_case, respelt, word, lambda: word().title() + pick(": ,"),
        lambda: filled("199.99 19.99 9.99 999.9 0.999 1,999.99 99.999"),
        lambda: drawn("1747", 4) + "." + filled("9 99"),
        lambda: filled("A/A A/A a/a A/9 9/A AA/AA A/AA"),
        lambda: drawn(upper, 16) + "<" * rng.randint(1, 9) + filled("9 A _"),
        lambda: pick("no on so so us of or we ox oz sox zoo cow NO ON SO US OX 0 0 0 O"),
        lambda: pick("], ], }, ), ); ]; }; ): ). ]. – – —"),
    )  # fmt: skip
    parts = rng.choices(kinds, (16, 16, 8, 14, 5, 10, 3, 4, 3, 7, 7), k=rng.choice((1, 1, 2, 3, 4)))
    return pick("_ _ _ _ _ _ -").replace("_", " ").join(part() for part in parts)[:50]


def write(path: Path, kind: Callable[[], str], length: int) -> None:
    allowed, lines = ALPHABET | set(FRACTIONS + " ſ"), []
    while length > 0:
        if (line := kind().strip()) and set(line) <= allowed:
            lines.append(line + "\n")
            length -= len(line) + 1
    path.write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    for stem, kind, share in (
        ("entries", entry, 4),
        ("old", old, 3),
        ("clear", clear, 2),
        ("written", written, 1),
        ("marks", marks, 8),
        ("symbols", symbols, 16),
        ("codes", codes, 2),
    ):
        write(Path(sys.argv[1], f"{stem}.txt"), kind, LENGTH // share)
