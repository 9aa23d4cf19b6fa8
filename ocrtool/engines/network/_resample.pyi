from ocrtool.support.arrays import Floats, Gray

def resample(
    gray: Gray,
    tops: Floats,
    xs: Floats,
    height: int,
    x_reach: float,
    y_step: float,
    y_reach: float,
    level: int,
) -> Floats: ...
def extremes(row: Floats) -> tuple[Floats, Floats]: ...
