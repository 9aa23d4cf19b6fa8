"""Training line networks. PyTorch is imported only by `fitting` and what that alone uses."""

import math
from dataclasses import dataclass
from importlib.util import find_spec

from ocrtool.errors import InputError

# Two convolutions over the image, two layers along the line, then an LSTM in each direction.
DEFAULT_SPEC = "[1,36,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S9,1 Cp1,1,192 Cp1,3,192 Lbx128 O1c1]"
DEFAULT_MINUTES = 5.0
DEFAULT_PATIENCE = 20
NETWORKS = ("fast", "strong")


def require_torch() -> None:
    if not find_spec("torch"):
        raise InputError(
            "training a network needs PyTorch; install ocrtool's extra, as in "
            "pip install '.[train]'"
        )


@dataclass(frozen=True)
class NetworkOptions:
    """None stands for a default that depends on the job."""

    spec: str | None = None
    minutes: float | None = None
    lines: int | None = None
    learning_rate: float | None = None
    epochs: int | None = None
    target_error: float | None = None  # in percent
    patience: int | None = None  # epochs without a gain; 0 for no limit
    forget: bool = False  # tuning need not keep what the base model could read
    tune: str | None = None  # which of the base model's networks

    def __post_init__(self) -> None:
        for name in ("minutes", "lines", "learning_rate", "epochs"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"--{name.replace('_', '-')} is {value}; it must be above 0")
        if not 0 <= (self.target_error or 0) < 100:
            raise InputError(f"--target-error is {self.target_error}; it must be from 0 to 100")
        if self.tune not in (None, *NETWORKS):
            raise InputError(f"--tune is {self.tune!r}; it must be fast or strong")
        if (self.patience or 0) < 0:
            raise InputError(f"--patience is {self.patience}; it must be 0 or more")
