from ocrtool.support.arrays import Bytes, Gray, Ints

def find(gray: Gray, is_mask: bool) -> Ints:
    """(R, 3): the runs of pixels below 128, or of the ones in a mask, in raster order."""

def connect(runs: Ints) -> tuple[Ints, int]:
    """Label runs in raster order by their 8-connected component: (labels, how many)."""

def gather(runs: Ints, labels: Ints, count: int) -> tuple[Ints, Ints, Ints, Ints]:
    """(runs sorted by label, each label's first run and then the total, boxes, areas)."""

def paint(
    runs: Ints, starts: Ints, chosen: Ints, canvas: Bytes, left: int, top: int, value: int
) -> None:
    """Draw the chosen blobs on a canvas whose corner is at (left, top), clipped to it."""

def slice_boxes(runs: Ints, starts: Ints, boxes: Ints, chosen: Ints, counts: Ints) -> Ints:
    """The boxes of each chosen blob's ink in `counts` (at least 1) upright slices."""

def turns(runs: Ints, starts: Ints) -> Ints:
    """For each run: 1 if no ink is directly above it, else how many gaps above it it closes."""
