from ocrtool.support.arrays import Flags, Floats, Ints

def meeting(
    first: Floats, second: Floats, first_cells: Ints, second_cells: Ints, columns: int, rows: int
) -> Ints:
    """(2, P): the pairs of boxes that overlap. Cells are inclusive ranges within the grid."""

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
