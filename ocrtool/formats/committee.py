"""The committee, which reads handwriting: a section at the end of `inttemp` (see `extras`).

Version 1, little-endian: u32 members; then for each, the four f32 of its `View`, a u32 size, and
that many bytes as in version 1 of the discriminant's section. All have the same clusters.
"""

import struct
from typing import NamedTuple

import numpy as np

from ocrtool.formats.discriminant import Gaussians, format_discriminant, parse_discriminant
from ocrtool.formats.extras import Section

SECTION = "committee"
_VERSION = 1
_MOST_MEMBERS = 16


class View(NamedTuple):
    """One way to normalize a glyph. The first three run from 0, not at all, to 1, fully."""

    upright: float  # its slant is taken out
    even: float  # its strokes are spread evenly over the frame
    true: float  # directions are as written, not as they become when the glyph is made square
    extent: float  # of the histogram's grid, in units of the glyph frame


class Member(NamedTuple):
    view: View
    gaussians: Gaussians


Committee = tuple[Member, ...]


def parse_committee(section: Section, source: str, unichar_count: int) -> Committee:
    cursor = section.open(source, _VERSION)
    count = cursor.integer("I")
    if not 0 < count <= _MOST_MEMBERS:
        raise cursor.damaged(f"its committee has {count} members")
    members = []
    for _ in range(count):
        view = View(*cursor.fields("4f"))
        if not (all(0 <= share <= 1 for share in view[:3]) and 64 <= view.extent <= 512):
            raise cursor.damaged("a view of its committee is out of range")
        part = Section(1, cursor.take(cursor.integer("I")))
        members.append(Member(view, parse_discriminant(part, source, unichar_count)))
    first = members[0].gaussians.unichars
    if not all(np.array_equal(member.gaussians.unichars, first) for member in members):
        raise cursor.damaged("the members of its committee know different characters")
    return tuple(members)


def format_committee(committee: Committee) -> Section:
    parts = [struct.pack("<I", len(committee))]
    for view, gaussians in committee:
        payload = bytes(format_discriminant(gaussians).payload)
        parts += [struct.pack("<4fI", *view, len(payload)), payload]
    return Section(_VERSION, b"".join(parts))
