"""Pictures of the classic engine's work on one word, like figures 4 and 6 of Smith (2007)."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw

from ocrtool.engines.classic import features
from ocrtool.engines.classic.chopper import concave_vertices
from ocrtool.engines.classic.engine import ClassicEngine
from ocrtool.engines.classic.lattice import Indices, Lattice
from ocrtool.formats.inttemp import BUCKETS, Templates
from ocrtool.layout.textline import InkLine
from ocrtool.page import Box
from ocrtool.support.arrays import Bytes, Floats

_WORD_X_HEIGHT = 160  # pixels of the picture
_PIECE_TINTS = ((200, 200, 200), (165, 190, 220))
_CHOSEN, _OUTLINE, _VERTEX = (220, 30, 30), (120, 120, 120), (240, 140, 0)
_ZOOM = 1.5  # of the glyph frame
_CELL = round(256 * _ZOOM)
_CAPTION = 24
_PROTO = (0, 160, 60)
# A feature's colour, by how far it is from the nearest proto in units of the frame.
_FITS = ((12, (0, 0, 0)), (24, (200, 0, 200)), (np.inf, (230, 40, 0)))


def draw_word(
    recognizer: ClassicEngine, lines: Sequence[InkLine], text: str
) -> dict[str, Image.Image]:
    """The pictures, by name, of the first word that is read as containing `text`; else none."""
    if not lines or not (searched := recognizer.search(lines)):
        return {}
    lattice, reading = searched
    texts = [recognizer.language.texts[unichar] for unichar in reading.unichars.tolist()]
    spans = list(pairwise(reading.word_starts.tolist()))
    words = ["".join(texts[start:end]) for start, end in spans]
    # Look-alikes, such as "rn" and "m", are mended only after the search.
    found = [word for word in words if text in word] or get_close_matches(text, words, 1, 0.75)
    if not found:
        return {}
    start, end = spans[words.index(found[0])]
    rows, ranks = reading.rows[start:end], reading.ranks[start:end]
    return {"chops": _draw_chops(lattice, rows), "features": _draw_matches(lattice, rows, ranks)}


def _draw_chops(lattice: Lattice, rows: Indices) -> Image.Image:
    """A word's pieces in turns of tint, its concave vertices, and a box round each chosen glyph."""
    spans, blobs = lattice.spans, lattice.pieces.blobs
    pieces = np.arange(spans.first[rows[0]], spans.first[rows[-1]] + spans.counts[rows[-1]])
    left, top, right, bottom = Box.around(map(blobs.box, pieces.tolist()))
    frame = Box(left - 3, top - 3, right + 3, bottom + 3)
    zoom = max(round(_WORD_X_HEIGHT / float(lattice.x_heights[pieces[0]])), 1)
    tints = np.full((frame.height, frame.width, 3), 255, np.uint8)
    for order, piece in enumerate(pieces.tolist()):
        tints[blobs.ink([piece], frame) > 0] = _PIECE_TINTS[order % 2]
    picture = Image.fromarray(tints.repeat(zoom, axis=0).repeat(zoom, axis=1))
    draw = ImageDraw.Draw(picture)

    marks = pieces[lattice.pieces.starts_mark[pieces] | (pieces == pieces[0])]
    polygons = lattice.polygons(marks, np.diff(marks, append=pieces[-1] + 1))
    for mark in range(len(polygons)):
        for outline in polygons.outlines(mark):
            draw.polygon(((outline - frame[:2]) * zoom).ravel().tolist(), outline=_OUTLINE)
    for x, y in ((concave_vertices(polygons)[0] - frame[:2]) * zoom).tolist():
        draw.ellipse((x - 4, y - 4, x + 4, y + 4), _VERTEX)
    for box in ((spans.boxes[rows] - frame[:2] * 2) * zoom).tolist():
        draw.rectangle(box, outline=_CHOSEN, width=2)
    return picture


def _draw_matches(lattice: Lattice, rows: Indices, ranks: Indices) -> Image.Image:
    """Each glyph's short features over the protos of its best config, in the glyph frame."""
    spans, classifier = lattice.spans, lattice.classifier
    polygons = lattice.polygons(spans.first[rows], spans.counts[rows])
    short = features.short_features(polygons, features.glyph_frames(spans.wires[rows]))
    unichars = spans.unichars[rows, ranks][:, None]
    distances, _, configs = classifier.matcher.match(short.points, short.starts, unichars)
    picture = Image.new("RGB", (_CELL * len(rows), _CELL + _CAPTION), "white")
    draw = ImageDraw.Draw(picture)
    for glyph, config in enumerate(configs[:, 0].tolist()):
        protos = _protos(classifier.model.templates, config)
        for colour, width, (x1, y1, x2, y2) in _strokes(short[glyph], protos):
            ends = (x1 + 256 * glyph, 256 - y1, x2 + 256 * glyph, 256 - y2)
            draw.line([_ZOOM * value for value in ends], colour, width)
        text = classifier.model.unicharset[unichars[glyph, 0]].text
        # Pillow's own font has little beyond ASCII.
        name = text if text.isascii() else " ".join(f"U+{ord(point):04X}" for point in text)
        caption = f"{name}   match distance {distances[glyph, 0]:.3f}"
        draw.text((_CELL * glyph + 12, _CELL), caption, "black", font_size=16)
    return picture


def _protos(templates: Templates, config: int) -> Floats:
    """(P, 4): centre x and y, length and angle in the glyph frame, of a config's protos.

    A file stores only each proto's line. Its centre is the point of that line which is nearest to
    the middle of its buckets in the proto pruner.
    """
    if config < 0:
        return np.empty((0, 4), np.float32)
    index = templates.config_classes[config]
    sets = slice(templates.set_starts[index], templates.set_starts[index + 1])
    member = templates.configs[sets] >> np.uint64(config - templates.config_starts[index]) & 1 > 0
    a, b, c, angles, lengths = (
        field[sets][member].astype(np.float32)
        for field in (templates.a, templates.b, templates.c, templates.angles, templates.lengths)
    )
    slots = np.arange(64, dtype=np.uint64)[:, None, None]
    buckets = (templates.proto_pruners[sets, None, :2] >> slots & 1)[member]
    x, y = (buckets @ (4 * np.arange(BUCKETS) - 126) / np.maximum(buckets.sum(axis=2), 1)).T
    off_line = (2 * a * x - b * y + 512 * c) / np.maximum(4 * a * a + b * b, 1)
    centres = 128 + x - 2 * a * off_line, 128 + y + b * off_line
    return np.stack([*centres, lengths * features.STEP, angles * np.pi / 128], 1, dtype=np.float32)


def _strokes(
    points: Bytes, protos: Floats
) -> Iterator[tuple[tuple[int, int, int], int, list[float]]]:
    """Colour, width and ends: long thin protos, then short thick features."""
    for x, y, length, angle in protos.tolist():
        yield _PROTO, 1, _ends(x, y, length, angle)
    along = np.cos(protos[:, 3]), np.sin(protos[:, 3])
    for x, y, direction in points.tolist():
        angle, dx, dy = direction * np.pi / 128, x - protos[:, 0], y - protos[:, 1]
        beyond = np.maximum(np.abs(dx * along[0] + dy * along[1]) - protos[:, 2] / 2, 0)
        turn = np.abs(np.angle(np.exp(1j * (angle - protos[:, 3])))) * 128 / np.pi
        apart = np.sqrt((dx * along[1] - dy * along[0]) ** 2 + beyond**2 + turn**2)
        colour = next(colour for most, colour in _FITS if apart.min(initial=np.inf) <= most)
        yield colour, 3, _ends(x, y, 0.7 * features.STEP, angle)


def _ends(x: float, y: float, length: float, angle: float) -> list[float]:
    dx, dy = length / 2 * np.cos(angle), length / 2 * np.sin(angle)
    return [x - dx, y - dy, x + dx, y + dy]
