"""What words look like in any language: case, digits and punctuation in their usual order.

A small automaton gives each character a cost, in the units of the classifier's ratings.
"""

import unicodedata
from enum import IntEnum

import numpy as np

from ocrtool.formats.unicharset import Kind, Unichar
from ocrtool.support.arrays import Floats


class Role(IntEnum):
    LOWER = 0
    UPPER = 1
    CASELESS = 2
    DIGIT = 3
    OPENING = 4  # ( “ $
    CLOSING = 5  # ) ” ! %
    QUOTE = 6  # either opens or closes
    APOSTROPHE = 7
    STOP = 8  # . , : which also stand inside numbers and abbreviations
    JOINER = 9  # - — / after which a new word may begin
    SIGN = 10


class Form(IntEnum):
    """What has been read of a token."""

    NOTHING = 0
    OPENED = 1
    LOWER = 2
    CAPITAL = 3
    CAPITALS = 4
    NUMBER = 5
    ELIDED = 6  # a letter and an apostrophe
    STOPPED = 7
    CLOSED = 8
    JOINED = 9
    MARKS = 10  # punctuation that does not open a word
    INITIAL = 11  # a capital and a stop


_X = 4.0  # as good as never seen
# One row to a form, one column to a role:
#    lower upper caseless digit opening closing quote apostrophe stop joiner sign; then the end.
_COSTS = (
    (0.0, 0.3, 0.0, 0.3, 0.3, 1.0, 0.3, 1.2, 1.5, 1.0, 0.5, 0.0),
    (0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 1.0),
    (0.0, 3.5, 1.0, _X, 3.0, 0.0, 0.3, 0.5, 0.0, 0.3, 2.5, 0.0),
    (0.0, 0.6, 1.0, 2.5, 2.5, 0.3, 0.6, 0.5, -1.2, 0.3, 2.0, 0.0),
    (3.0, 0.0, 1.0, 2.5, 2.5, 0.0, 0.3, 0.5, 0.0, 0.3, 2.0, 0.0),
    (3.0, 2.8, 0.5, 0.0, 2.5, 0.0, 0.6, 1.5, 0.0, 0.3, 1.5, 0.0),
    (1.0, 1.0, 1.0, _X, _X, 1.0, 2.0, 1.5, 0.8, 1.5, 3.0, 0.3),
    (2.5, 1.5, 0.5, 0.3, 3.0, 0.5, 0.0, 0.5, 1.5, 0.8, 2.0, 0.0),
    (_X, _X, 0.5, 3.0, 3.0, 1.0, 0.5, 1.0, 0.3, 0.8, 2.5, 0.0),
    (1.0, 1.0, 0.5, 0.3, 1.5, 2.0, 1.5, 2.5, 2.5, 1.0, 2.5, 0.0),
    (2.5, 2.5, 0.5, 0.5, 2.5, 1.0, 0.5, 1.0, 0.8, 1.0, 1.0, 0.0),
    (2.5, -0.5, 0.5, 1.0, 3.0, 0.5, 0.0, 0.5, 0.0, 0.5, 2.0, 0.0),
)


def _next_form(form: Form, role: Role) -> Form:
    fresh = form in (Form.NOTHING, Form.OPENED)
    lettered = form in (Form.LOWER, Form.CAPITAL, Form.CAPITALS)
    match role:
        case Role.LOWER:
            return Form.LOWER
        case Role.UPPER:
            return Form.CAPITALS if form in (Form.CAPITAL, Form.CAPITALS) else Form.CAPITAL
        case Role.CASELESS:
            return Form.STOPPED  # anything may follow, and cheaply
        case Role.DIGIT:
            return Form.NUMBER
        case Role.JOINER:
            return Form.JOINED
        case Role.OPENING:
            return Form.OPENED
        case Role.QUOTE | Role.APOSTROPHE if fresh or form == Form.JOINED:
            return Form.OPENED
        case Role.APOSTROPHE if lettered:
            return Form.ELIDED
        case _ if fresh:
            return Form.MARKS
        case Role.STOP:
            return Form.INITIAL if form == Form.CAPITAL else Form.STOPPED
    return Form.CLOSED


NEXT_FORMS = np.array([[_next_form(form, role) for role in Role] for form in Form], np.int32)
FORM_COSTS: Floats = np.array(_COSTS, np.float32)  # (forms, roles + 1)

_ROLES = (
    dict.fromkeys("'’", Role.APOSTROPHE)
    | dict.fromkeys('"«»“”', Role.QUOTE)
    | dict.fromkeys(".,:", Role.STOP)
    | dict.fromkeys(";!?%°®™", Role.CLOSING)
    | dict.fromkeys("¿¡#§‘", Role.OPENING)
    | {"/": Role.JOINER}
)
_CATEGORIES = {
    "Ps": Role.OPENING, "Pi": Role.OPENING, "Sc": Role.OPENING,
    "Pe": Role.CLOSING, "Pf": Role.CLOSING, "Pd": Role.JOINER,
}  # fmt: skip
_RARITIES = (
    dict.fromkeys(".,-", 0.0)
    | dict.fromkeys("'’\"“”;:()?—", 0.4)
    | dict.fromkeys("‘!/$&%*–", 0.9)
    | dict.fromkeys("|\\_~`^{}¦¬", 2.6)
)
_RARE = 1.6


def role_of(unichar: Unichar) -> Role:
    if unichar.kind & Kind.DIGIT:
        return Role.DIGIT
    if unichar.kind & Kind.LETTER:
        if unichar.kind & Kind.UPPER:
            return Role.UPPER
        return Role.LOWER if unichar.kind & Kind.LOWER else Role.CASELESS
    category = unicodedata.category(unichar.text[0])
    return _ROLES.get(unichar.text, _CATEGORIES.get(category, Role.SIGN))


def rarity_of(unichar: Unichar) -> float:
    """The cost of a mark or sign for being what it is. Letters and digits have none."""
    if unichar.kind & (Kind.LETTER | Kind.DIGIT):
        return 0.0
    return _RARITIES.get(unichar.text, _RARE)
