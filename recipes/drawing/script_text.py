"""Random words in each script that the script detector knows. It needs wordfreq."""

import unicodedata
from functools import cache
from itertools import accumulate

from ocrtool.train.render.randomness import Randomness

# Words come from wordfreq. For a script that it lacks they are made up from (first consonant,
# last consonant, first vowel sign, last vowel sign).
_LANGUAGES = {
    "Latin": "en en en de fr es pl tr vi", "Cyrillic": "ru ru uk", "Greek": "el",
    "Arabic": "ar ar fa", "Hebrew": "he", "Devanagari": "hi", "Bengali": "bn", "Tamil": "ta",
    "Han": "zh", "Japanese": "ja", "Korean": "ko",
}  # fmt: skip
_SYLLABLES = {
    "Telugu": (0xC15, 0xC39, 0xC3E, 0xC4D), "Kannada": (0xC95, 0xCB9, 0xCBE, 0xCCD),
    "Malayalam": (0xD15, 0xD39, 0xD3E, 0xD4D), "Thai": (0xE01, 0xE2E, 0xE30, 0xE39),
}  # fmt: skip
_UNSPACED = ("Han", "Japanese", "Thai")


@cache
def _vocabulary(language: str) -> tuple[list[str], list[float]]:
    import wordfreq

    frequencies = wordfreq.get_frequency_dict(language, "small")
    words = [word for word in list(frequencies)[:8000] if not any(c.isdigit() for c in word)]
    if language not in ("en", "de", "fr", "es", "pl", "tr", "vi"):
        words = [word for word in words if not word.isascii()]
    return words, list(accumulate(frequencies[word] ** 0.7 for word in words))


def random_words(script: str, rng: Randomness) -> list[str]:
    if script == "Common":
        forms = ("{:,.2f}", "{:.0f}", "({:.1f})", "${:,.0f}", "{:.1f}%", "{:.0f}-")
        return [rng.choice(forms).format(10 ** rng.uniform(0, 6)) for _ in range(6)]
    if script in _SYLLABLES:
        first, last, first_sign, last_sign = _SYLLABLES[script]
        letters, signs = (
            [chr(code) for code in codes if unicodedata.name(chr(code), "")]
            for codes in (range(first, last + 1), range(first_sign, last_sign + 1))
        )
        pieces = [letter + sign for letter in letters for sign in [*signs, *[""] * 8]]
        return ["".join(rng.choices(pieces, k=rng.randint(2, 5))) for _ in range(6)]
    words, weights = _vocabulary(rng.choice(_LANGUAGES[script].split()))
    return rng.choices(words, cum_weights=weights, k=9 if script in _UNSPACED else 5)


def random_text(script: str, rng: Randomness) -> str:
    marks = "，。" if script in _UNSPACED[:2] else ",."
    words = [
        (word.capitalize() if rng.random() < 0.2 else word) + rng.choice([*marks, *[""] * 14])
        for word in random_words(script, rng)
    ]
    text = ("" if script in _UNSPACED else " ").join(words)
    return text.upper() if rng.random() < 0.25 else text
