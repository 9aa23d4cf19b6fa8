"""A convolution whose gradients take a fifth less time on a CPU than PyTorch's own, in float32."""

from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

_CACHED_VALUES = 200_000


def convolved(padded: Tensor, filters: Tensor, bias: Tensor) -> Tensor:
    """(lines, height, width, depth) by (outputs, rows, columns, depth)."""
    if padded.is_cuda or padded.dtype != torch.float32 or torch.is_autocast_enabled("cpu"):
        return _convolved(padded, filters, bias)
    result: Tensor = _Convolution.apply(padded.contiguous(), filters.contiguous())  # type: ignore[no-untyped-call]
    return result + bias


def _convolved(
    tensor: Tensor, filters: Tensor, bias: Tensor | None = None, padding: tuple[int, int] = (0, 0)
) -> Tensor:
    tensor, filters = tensor.permute(0, 3, 1, 2), filters.contiguous().permute(0, 3, 1, 2)
    return functional.conv2d(tensor, filters, bias, padding=padding).permute(0, 2, 3, 1)


class _Convolution(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, padded: Tensor, filters: Tensor) -> Tensor:
        context.save_for_backward(padded, filters)
        return _convolved(padded, filters)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor | None, Tensor]:
        (padded, filters), gradient = context.saved_tensors, gradients[0].contiguous()
        outputs, rows, columns, depth = filters.shape
        line, row, column, _ = padded.stride()
        shape = (*gradient.shape[:3], rows, columns * depth)
        windows = padded.as_strided(shape, (line, row, column, row, 1))
        total = filters.new_zeros(outputs, rows * columns * depth)
        count = max(_CACHED_VALUES // windows[0].numel(), 1)
        for own, theirs in zip(
            torch.split(gradient, count), torch.split(windows, count), strict=True
        ):
            total.addmm_(own.reshape(-1, outputs).T, theirs.reshape(-1, total.shape[1]))
        if not context.needs_input_grad[0]:
            return None, total.view(filters.shape)
        turned = filters.flip(1, 2).permute(3, 1, 2, 0)
        return _convolved(gradient, turned, None, (rows - 1, columns - 1)), total.view(
            filters.shape
        )
