"""Scientific prose, source code, and the names and numbers that computers print."""

import html
import re
import string
from functools import cache
from pathlib import Path

from vocabulary import GREEK, capitals, filled, name, pick, raised, rng, word

DOC = Path("/usr/share/doc")
LISTINGS = ("python3.11/html/library/*.html", "sqlite3/*.html", "debian-handbook/html/en-US/*.html")

# As in `filled`; G is a Greek letter, R a relation, and ^ raises what follows it.
FORMULAS = """a_R_9.9 a(a) a_+_a a_<_0.09 A_R_19 a_=_1,_1,_...,_a 19_±_9 1.9±0.9 19_×_19 1_÷_1
    a/a (1) [19] [1,_19] (a) a) 1.1 1.1.1 §_19 ¶_1 |a| a*a ~19 A(a,_a) a[a] a1 A1 a^2 A^2
    9.9_×_10^1 10^-1 aa^-1 Aa^1+ Aa^+ ^19A A2A AaA1 √1 √a ∞ ∂a/∂a ∫a a_∈_A a·a 9·9 A_→_A A_↔_A ← ↑
    ↓ 1‰ 19° n_=_19 p_R_0.001 (19%) 0.99** 9.9† Fig._1 Table_1 Eq._(19)"""
GREEK_FORMULAS = "G G G G G Ga Ga G-aaaa G1 G^2 GG G/G a(G) (G) GRa G_R_0.99 G_R_19 1G 19_Ga 19_aG"
BRACKETS = """{ } } } ] ], }, }; }); ) ); ), [ ( */ /* /** // # #! -- -> => == != <= >= && || <> </>
    <!-- --> ; : :: $ > >>> | + - = ... \\ ` ``` ~ ^ _ *"""


def science() -> str:
    def formula() -> str:
        text = "".join(
            rng.choice({"G": GREEK + "αααββγδεθλµπσΔΩ", "R": "==<>≤≤≥≥≈≠"}[sign])
            if sign in "GR"
            else sign
            for sign in pick(FORMULAS if rng.random() < 0.7 else GREEK_FORMULAS)
        )
        return re.sub(r"\^([-+\d]+)", lambda found: raised(found[1]), filled(text))

    parts = (formula() if rng.random() < 0.4 else word() for _ in range(15))
    return " ".join(part + rng.choices(("", ",", "."), (16, 2, 1))[0] for part in parts)


@cache
def listing_lines() -> list[str]:
    pages = (
        path.read_text("utf-8", "replace") for glob in LISTINGS for path in sorted(DOC.glob(glob))
    )
    listings = (found for page in pages for found in re.findall("<pre.*?>(.*?)</pre>", page, re.S))
    texts = (html.unescape(re.sub("<.*?>", "", listing, flags=re.S)) for listing in listings)
    return sorted({line.strip() for text in texts for line in text.splitlines() if line.isascii()})


def source_code() -> str:
    a, b, c = variable(), variable(), variable()
    forms = (
        pick(BRACKETS), f"{a}.{b}({c});", f"if ({a}.{b} {pick('== != < >= && ||')} {c}) {{",
        f'"{a}": "{b}",', f"{a}-{b}: {filled('9 19 199')}{pick('px em %')};", f"${{{a}}}",
        f'<{word()} {a}="{b}">', f"</{word()}>", f"{a}[{b}] {pick('= += -= |= ^=')} ~{c};",
        f"`{a}`",
    )  # fmt: skip
    return rng.choice(listing_lines()) if rng.random() < 0.6 else rng.choice(forms)


def variable() -> str:
    parts = [word() for _ in range(rng.choice((1, 1, 2, 2, 3)))]
    forms = (
        "_".join(parts),
        parts[0] + "".join(map(str.title, parts[1:])),
        capitals("_".join(parts)),
    )
    return rng.choices((*forms, f"_{parts[0]}", f"__{parts[0]}__"), (10, 6, 2, 1, 0.5))[0]


def identifiers() -> str:
    def run(signs: str, low: int, high: int) -> str:
        return "".join(rng.choices(signs, k=rng.randint(low, high)))

    def groups(signs: str, joint: str, low: int, high: int) -> str:
        return joint.join(run(signs, low, high) for _ in range(rng.randint(2, 5)))

    def folders(joint: str) -> str:
        parts = (rng.choice((variable, word, name))() for _ in range(rng.randint(1, 4)))
        return joint.join(parts) + rng.choice(
            ("", joint, "." + pick("txt exe pdf py log png dll c"))
        )

    # No dictionary helps here, so the look-alikes come more often.
    mixed, hexadecimal = (
        string.ascii_uppercase + string.digits * 2 + "0OO0I1B8S5",
        string.hexdigits[:16],
    )

    def passport_field() -> str:
        return rng.choice((capitals(name()), run(mixed, 3, 9))) + run("<", 1, 7)

    kinds = (
        lambda: run(mixed, 4, 13), lambda: groups(mixed, pick("- - / ."), 2, 5),
        lambda: run(mixed + string.ascii_lowercase * 2 + "ll", 5, 14),
        lambda: groups(hexadecimal, "-", 4, 8), lambda: capitals(groups(hexadecimal, ":", 2, 2)),
        lambda: "0x" + run(hexadecimal, 2, 8), lambda: groups(string.digits, ".", 1, 3),
        lambda: pick("C:\\ D:\\ \\\\ .\\") + folders("\\"),
        lambda: pick("/ ~/ ./ ../") + folders("/"),
        lambda: f"{variable()}@{word()}.{pick('com org net')}", variable, lambda: f"--{word()}",
        lambda: f"https://{word()}.org/{word()}?{word()}={run(mixed, 1, 6)}&{word()}",
        lambda: passport_field() + passport_field(),
        lambda: filled("A/A a/a A/A aa/aa A\\A"), word, word, word,
    )  # fmt: skip
    return " ".join(rng.choice(kinds)() for _ in range(rng.randint(1, 4)))
