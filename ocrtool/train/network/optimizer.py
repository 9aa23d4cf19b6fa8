"""Muon for the hidden matrices and Adam for the rest.

Muon (Jordan et al., 2024) makes all singular values of a matrix's step alike. PyTorch's own always
computes in bfloat16, which crawls on processors that lack it.
"""

import math
from collections.abc import Sequence

import torch
from torch import Tensor, nn

_MOMENTUM = 0.95
_ADAM_BETAS = (0.9, 0.99)
_ADAM_SIZE = 0.2  # the usual root mean square of Adam's step, which Muon's is scaled to
_USUAL_WEIGHT = 0.17
_QUINTIC = (3.4445, -4.775, 2.0315)
_ITERATIONS = 5


class Optimizer:
    def __init__(
        self,
        network: nn.Module,
        hidden: Sequence[nn.Parameter],
        precision: torch.dtype,
        decay: float,
    ) -> None:
        """A `decay` of 0 is for tuning a network that reads already."""
        self._hidden, self._precision, self._decay = hidden, precision, decay
        self._others = [p for p in network.parameters() if all(p is not h for h in hidden)]
        self._momenta = [torch.zeros_like(parameter) for parameter in hidden]
        self._means = [torch.zeros_like(parameter) for parameter in self._others]
        self._squares = [torch.zeros_like(parameter) for parameter in self._others]
        # Tesseract's own networks have weights up to sixty times as large as a new one grows.
        sizes = {p: float(p.detach().square().mean().sqrt()) for p in network.parameters()}
        self._gains = {p: 1 if decay else max(s / _USUAL_WEIGHT, 1) for p, s in sizes.items()}

    def tensors(self) -> list[Tensor]:
        """All that it remembers."""
        return [*self._momenta, *self._means, *self._squares]

    @torch.no_grad()
    def step(self, rate: float, number: int) -> None:
        """Steps are numbered from 1."""
        for weights, momentum in zip(self._hidden, self._momenta, strict=True):
            gradient = _taken(weights)
            momentum.lerp_(gradient, 1 - _MOMENTUM)
            step = _orthogonalized(gradient.lerp_(momentum, _MOMENTUM).to(self._precision))
            weights.mul_(1 - rate * self._decay)
            length = _ADAM_SIZE * math.sqrt(max(weights.shape)) * self._gains[weights]
            weights.add_(step, alpha=-rate * length)
        first, second = _ADAM_BETAS
        size = rate * math.sqrt(1 - second**number) / (1 - first**number)
        for weights, mean, square in zip(self._others, self._means, self._squares, strict=True):
            gradient = _taken(weights)
            mean.lerp_(gradient, 1 - first)
            square.lerp_(gradient.square_(), 1 - second)
            weights.mul_(1 - rate * self._decay * (weights.ndim > 1))
            # In tuning, the rows of characters that no line has must not wander on tiny gradients.
            spread = square if self._decay else square + square.mean()
            weights.addcdiv_(mean, spread.sqrt().add_(1e-9), value=-size * self._gains[weights])


def _taken(parameter: Tensor) -> Tensor:
    gradient, parameter.grad = parameter.grad, None
    return torch.zeros_like(parameter) if gradient is None else gradient


def _orthogonalized(matrix: Tensor) -> Tensor:
    """Nearly, by Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalized(matrix.T.contiguous()).T
    a, b, c = _QUINTIC
    matrix = matrix / (matrix.norm() + 1e-9)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=b, alpha=c), matrix, beta=a)
    return matrix
