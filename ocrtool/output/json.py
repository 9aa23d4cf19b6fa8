"""JSON with all that a `Page` holds, down to each glyph's alternatives."""

import json
from dataclasses import asdict

from ocrtool.output.writer import RecognizedPage, Utf8Writer
from ocrtool.page import Block, Glyph, Line, Table, Word

_VERSION = 1  # keys may be added; this rises only if the meaning of one changes

Record = dict[str, object]


class JsonWriter(Utf8Writer):
    suffix = ".json"
    header = f'{{"version": {_VERSION}, "pages": [\n'
    separator = ",\n"
    footer = "\n]}\n"

    def render(self, recognized: RecognizedPage) -> str:
        page = recognized.page
        record = {
            "source": page.source,
            "number": page.number,
            "width": page.width,
            "height": page.height,
            "dpi": page.dpi,
            "skew": round(page.skew, 5),
            "orientation": page.orientation and asdict(page.orientation),
            "text": page.text,
            "blocks": [_block(block) for block in page.blocks],
            "dropped": [
                {**_reading(item.text, item.confidence), "box": item.box, "reason": item.reason}
                for item in page.dropped
            ],
        }
        return json.dumps(record, ensure_ascii=False)


def _block(block: Block) -> Record:
    paragraphs = [
        {"box": p.box, "role": p.role, "level": p.level, "lines": [_line(line) for line in p.lines]}
        for p in block.paragraphs
    ]
    table = block.table and _table(block.table)
    record = {"kind": block.kind, "box": block.box, "drawing": block.drawing}
    return {**_id(block.id), **record, "paragraphs": paragraphs, "table": table}


def _id(name: str) -> Record:
    return {"id": name} if name else {}


def _table(table: Table) -> Record:
    names = "row", "column", "row_span", "column_span", "box", "text"
    return {
        **{
            name: getattr(table, name)
            for name in ("box", "row_count", "column_count", "header_rows")
        },
        "cells": [{name: getattr(cell, name) for name in names} for cell in table.cells],
    }


def _line(line: Line) -> Record:
    return {
        **_id(line.id),
        "text": line.text,
        "box": line.box,
        "baseline": [[round(x, 1), round(y, 1)] for x, y in line.baseline],
        "x_height": round(line.x_height, 1),
        "words": [_word(word) for word in line.words],
    }


def _word(word: Word) -> Record:
    return {
        **_reading(word.text, word.confidence),
        "box": word.box,
        "space_before": bool(word.space_before),
        "in_dictionary": bool(word.in_dictionary),
        "font": word.font and word.font._asdict(),
        "glyphs": [_glyph(glyph) for glyph in word.glyphs],
    }


def _glyph(glyph: Glyph) -> Record:
    return {
        **_reading(glyph.text, glyph.confidence),
        "box": glyph.box,
        "alternatives": [_reading(*candidate) for candidate in glyph.alternatives],
    }


def _reading(text: str, confidence: float) -> Record:
    return {"text": text, "confidence": round(float(confidence), 2)}
