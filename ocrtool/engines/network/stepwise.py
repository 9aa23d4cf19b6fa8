"""The LSTMs that the kernel does not run: two-dimensional ones, and those that feed back."""

from collections.abc import Callable

import numpy as np

from ocrtool.engines.network.arithmetic import Activation, Arithmetic, Tensor
from ocrtool.formats.lstm import Layer, LayerKind, Matrix
from ocrtool.support.arrays import Floats

_STATE_LIMIT = 100


class StepwiseLstm:
    """Steps along anti-diagonals, whose positions need only the diagonal before them."""

    def __init__(
        self, layer: Layer, numbers: Arithmetic, softmax: Callable[[Tensor], Tensor] | None
    ) -> None:
        self._layer, self._numbers, self._softmax = layer, numbers, softmax
        scales = [gate.scales for gate in layer.matrices if gate.scales is not None]
        weights = np.vstack([gate.weights for gate in layer.matrices])
        self._gates = numbers.pack_dense(Matrix(weights, np.hstack(scales) if scales else None))
        self._cells = len(layer.matrices[0].weights)
        self._two_dimensional = len(layer.matrices) > 4

    def __call__(self, tensor: Tensor) -> Tensor:
        height, width, _ = tensor.shape
        encode = self._numbers.encode
        # Row 0 of these stands for the row above the image; row y + 1 is the latest of row y.
        state = np.zeros((height + 1, self._cells), np.float32)
        shown = encode(state.copy())
        feedback = encode(np.zeros((height, self._layer.feedback), np.float32))
        result = encode(np.zeros((height, max(width, 1), self._layer.outputs), np.float32))
        for diagonal in range(height + width - 1):
            y = np.arange(max(0, diagonal - width + 1), min(height, diagonal + 1))
            x = diagonal - y
            above = [shown[y]] if self._two_dimensional else []
            inputs = np.concatenate([tensor[y, x], feedback[y], shown[y + 1], *above], axis=1)
            sums = self._gates.dense(inputs[None], Activation(), True)[0]
            state[y + 1], output = self._update(sums, state[y + 1], state[y], y > 0)
            shown[y + 1] = encode(output)
            result[y, x] = self._softmax(shown[None, y + 1])[0] if self._softmax else shown[y + 1]
            if self._softmax:
                feedback[y] = self._feedback(result[y, x])
        return result[:, -1:] if self._layer.kind == LayerKind.SummLSTM else result[:, :width]

    def _update(
        self, sums: Floats, left: Floats, above: Floats, has_above: Tensor
    ) -> tuple[Tensor, Tensor]:
        """The cells' new states and outputs."""
        candidate, *gates = np.split(sums, len(self._layer.matrices), axis=1)
        admit, forget, output, *forget_above = (0.5 + 0.5 * np.tanh(gate / 2) for gate in gates)
        kept = forget * left
        for rival in forget_above:
            kept = np.where((rival > forget) & has_above[:, None], rival * above, kept)
        state = np.clip(kept + admit * np.tanh(candidate), -_STATE_LIMIT, _STATE_LIMIT)
        return state, output * np.tanh(state)

    def _feedback(self, outputs: Tensor) -> Tensor:
        if self._layer.kind == LayerKind.LSTMSoftmax:
            return outputs
        bits = outputs.argmax(axis=1)[:, None] >> np.arange(self._layer.feedback) & 1
        return self._numbers.encode(bits.astype(np.float32))
