from typing import Any

from numpy.typing import NDArray

from ocrtool.support.arrays import Floats

_Activation = tuple[bool, float, float, float, float]

STEPS: int

def has_byte_kernels(level: int) -> bool: ...
def gathered(
    tensor: NDArray[Any], cell: tuple[int, int], margin: tuple[int, int]
) -> NDArray[Any]: ...

class PackedWeights:
    def __init__(
        self,
        weights: NDArray[Any],
        scales: NDArray[Any],
        biases: NDArray[Any],
        level: int,
        as_bytes: bool,
        rounded: bool,
    ) -> None: ...
    def lstm(self, tensors: list[NDArray[Any]], summary: bool) -> list[NDArray[Any]]: ...
    def dense(
        self,
        tensor: NDArray[Any],
        activation: _Activation,
        as_floats: bool,
        columns: int = 1,
        rows: int = 1,
        pools: bool = False,
    ) -> Floats: ...
    def convolve(
        self,
        padded: Floats,
        activation: _Activation,
        kernel: tuple[int, int],
        pool: tuple[int, int],
    ) -> NDArray[Any]: ...
