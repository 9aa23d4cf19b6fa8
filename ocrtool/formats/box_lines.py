"""Which entries of a box file make one line of text, in any dialect."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby

from ocrtool.errors import InputError
from ocrtool.formats.box import LINE_END, BoxEntry, BoxFile


def marks_lines(boxes: BoxFile) -> bool:
    """Whether the file tells lines and spaces, which one box for each glyph alone does not."""
    texts = ("".join(entry.label for entry in run).strip() for run in _sharing(boxes.entries))
    shared = sum(len(text) for text in texts if len(text) > 1)
    total = sum(len(entry.label) for entry in boxes.entries)
    return bool(boxes.line_ends) or len(boxes.glyphs) <= 1 or 2 * shared > total


def line_runs(boxes: BoxFile) -> Iterator[list[BoxEntry]]:
    """The entries of each line. The first is no gap."""
    if not marks_lines(boxes):
        raise InputError(
            f"{boxes.source}: marks no ends of lines; a network needs a .gt.txt transcript"
        )
    if not boxes.line_ends:
        yield from (run for run in _sharing(boxes.entries) if not run[0].is_gap)
        return
    run: list[BoxEntry] = []
    for entry in boxes.entries:
        if run and (entry.label == LINE_END or _begins_line(entry, run)):
            yield run
            run = []
        if run or not entry.is_gap:
            run.append(entry)
    if run:
        yield run


def _sharing(entries: Sequence[BoxEntry]) -> Iterator[list[BoxEntry]]:
    return (list(run) for _, run in groupby(entries, lambda entry: entry[1:6]))


def _begins_line(entry: BoxEntry, run: Sequence[BoxEntry]) -> bool:
    """For where the mark of a line's end is missing."""
    if entry.is_gap:
        return False
    last = next(other for other in reversed(run) if not other.is_gap)
    if entry.page != last.page or (entry.whole_line and last.whole_line):
        return True
    apart = all(entry.top <= e.bottom or entry.bottom >= e.top for e in run if not e.is_gap)
    # A full stop after a quote is also below it, but stands beside it, as a column's glyphs don't.
    near = max(entry.left - last.right, last.left - entry.right) < last.top - last.bottom
    return apart and (entry.whole_line or last.whole_line or not near)


def beside_faults(boxes: BoxFile, starts: Sequence[int]) -> dict[int, int]:
    """The start of each line that a malformed entry may belong to -> that entry's line."""
    ends, found = boxes.line_ends, {}
    for fault in boxes.faults:
        after = bisect_left(starts, fault.line)
        for start in starts[max(after - 1, 0) : after + 1]:
            if bisect_left(ends, start) == bisect_left(ends, fault.line):
                found[start] = fault.line
    return found
