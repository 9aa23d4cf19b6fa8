"""Training line networks. PyTorch is imported only by `fitting` and what that alone uses."""

import math
from dataclasses import dataclass

from ocrtool.errors import InputError

# Two convolutions over the image, two layers along the line, then an LSTM in each direction.
DEFAULT_SPEC = "[1,36,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S9,1 Cp1,1,192 Cp1,3,192 Lbx128 O1c1]"
DEFAULT_MINUTES = 5.0


@dataclass(frozen=True)
class NetworkOptions:
    """None stands for a default that depends on the job."""

    spec: str | None = None
    minutes: float | None = None
    lines: int | None = None
    learning_rate: float | None = None

    def __post_init__(self) -> None:
        for name in ("minutes", "lines", "learning_rate"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"--{name.replace('_', '-')} is {value}; it must be above 0")
