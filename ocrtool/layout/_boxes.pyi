from ocrtool.support.arrays import Flags, Floats, Ints

def around(boxes: Floats) -> list[float]: ...
def group_boxes(boxes: Floats, labels: Ints, total: int) -> Floats: ...
def intersecting(first: Floats, second: Floats) -> Ints:
    """(2, P): the pairs of boxes that overlap."""

def sweep(
    items: Floats,
    rows: int,
    gap: float,
    ratio: float,
    least: float,
    least_mark: float,
    tallest_mark: float,
    memory: float,
) -> tuple[Ints, Flags, int]:
    """Chain items sorted by left edge, with every y in [0, rows]; see `boxes.chain`."""
