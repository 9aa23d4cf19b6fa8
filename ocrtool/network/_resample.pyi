from ocrtool.arrays import Floats, Gray

def resample(
    gray: Gray,
    tops: Floats,
    xs: Floats,
    height: int,
    x_step: float,
    y_step: float,
    sharpness: float,
    level: int,
) -> Floats: ...
def extremes(row: Floats) -> tuple[Floats, Floats]: ...
