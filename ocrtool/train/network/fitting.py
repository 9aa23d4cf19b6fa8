"""The training loop."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional
from torch.utils.data import DataLoader, Dataset

from ocrtool.errors import InputError
from ocrtool.formats.lstm import Layer
from ocrtool.support.arrays import Floats
from ocrtool.support.memory import keep_freed_memory
from ocrtool.support.threads import usable_cores
from ocrtool.train.network.batches import Batch, Pools
from ocrtool.train.network.checkpoint import Budget, Progress, read_checkpoint, write_checkpoint
from ocrtool.train.network.modules import LineNetwork
from ocrtool.train.network.optimizer import Optimizer

_WARM_STEPS = 50
_DECAY = 0.1
_STEADY = 0.35  # of the run, after which the rate falls to nothing
_MEAN_STEPS = 500  # the weights that are kept are a running mean of at most about this many
_MOST_GRADIENT = 2.0  # times the usual length
_CORES_PER_WORKER = 4  # drawing a line costs a quarter of learning from it


class Fitting:
    def __init__(
        self, root: Layer, pools: Pools, digest: str, rate: float, decays: bool = True
    ) -> None:
        """`decays`: the weights shrink unless the lines uphold them, which is for new networks."""
        keep_freed_memory()
        torch.set_num_threads(usable_cores())  # the command line keeps libraries to one
        self.device, self._precision = machine()
        self.progress = Progress(digest)
        self._pools, self._rate = pools, rate
        self._network = LineNetwork(root).to(self.device)
        self._weights = list(self._network.parameters())
        self._means = [weights.detach().clone() for weights in self._weights]
        self._optimizer = Optimizer(
            self._network, self._network.hidden_matrices(), self._precision, _DECAY * decays
        )
        self._root, self._usual_gradient = root, 0.0
        # Is told each batch, with its (frames, lines, classes) scores and their errors: the
        # probabilities less those of the transcript's alignment.
        self.watcher: Callable[[Batch, Floats, Floats], None] | None = None

    def steps(self, budget: Budget, supply: Iterator[Batch] | None = None) -> Iterator[float]:
        """Learns step by step, and gives the share of the budget that is spent. The batches are
        those of the pools, unless there is another `supply`."""
        progress, clock = self.progress, time.monotonic()
        if budget.spent(progress) >= 1:
            return
        supply = supply or self._batches()
        for batches in zip(*[supply] * self._pools.batches_in_step, strict=False):
            spent = budget.spent(progress)
            progress.steps += 1
            warmth = min(progress.steps / _WARM_STEPS, 20 * spent + 0.01, 1)
            self._learn(batches, self._rate * warmth * min((1 - spent) / (1 - _STEADY), 1))
            progress.lines += sum(len(batch.labels) for batch in batches)
            progress.seconds -= clock - (clock := time.monotonic())
            yield budget.spent(progress)
            if budget.spent(progress) >= 1:
                return

    def layers(self) -> Layer:
        network = LineNetwork(self._root)
        for target, mean in zip(network.parameters(), self._means, strict=True):
            target.data.copy_(mean)
        return network.layers()

    def save(self, path: Path) -> None:
        write_checkpoint(path, self.progress, [t.detach().cpu().numpy() for t in self._state()])

    def resume(self, path: Path) -> None:
        shapes = [tuple(tensor.shape) for tensor in self._state()]
        self.progress, arrays = read_checkpoint(path, self.progress.network, shapes)
        for tensor, array in zip(self._state(), arrays, strict=True):
            tensor.data.copy_(torch.from_numpy(array))

    def _state(self) -> list[Tensor]:
        return [*self._weights, *self._means, *self._optimizer.tensors()]

    def _batches(self) -> Iterator[Batch]:
        cores = torch.get_num_threads()
        workers = cores // _CORES_PER_WORKER if self.device.type == "cpu" else cores
        numbers = count(self.progress.pools)
        pools = DataLoader(
            _Supply(self._pools), None, sampler=numbers, num_workers=workers, collate_fn=list
        )
        for pool in pools:
            self.progress.pools += 1
            yield from pool

    def _learn(self, batches: Sequence[Batch], rate: float) -> None:
        columns = sum(batch.images[:, 0].size for batch in batches)
        for batch in batches:
            scores = self._scores(batch)
            scores.retain_grad()
            torch.autograd.backward(self._loss(batch, scores) / columns)
            if self.watcher and scores.grad is not None:
                errors = scores.grad * columns
                self.watcher(batch, scores.detach().cpu().numpy(), errors.cpu().numpy())
        self._limit_gradient()
        self._optimizer.step(rate, self.progress.steps)
        share = max(1 / _MEAN_STEPS, min(20 / self.progress.steps, 1))
        for mean, weights in zip(self._means, self._weights, strict=True):
            mean.lerp_(weights.detach(), share)

    def _scores(self, batch: Batch) -> Tensor:
        images = torch.from_numpy(batch.images).to(self.device).to(self._precision)
        with torch.autocast(
            self.device.type, enabled=self._precision != torch.float32, dtype=torch.bfloat16
        ):
            noisy = torch.tensor(batch.for_tesseract, device=self.device)
            scores: Tensor = self._network(images, noisy)
        return scores.float()

    def _loss(self, batch: Batch, scores: Tensor) -> Tensor:
        lengths = [len(labels) for labels in batch.labels]
        targets = torch.tensor([label for labels in batch.labels for label in labels]).long()
        return functional.ctc_loss(
            scores.log_softmax(2),
            targets.to(self.device),
            torch.full((len(lengths),), len(scores)),
            torch.tensor(lengths),
            self._pools.spelling.blank,
            reduction="sum",
            zero_infinity=True,
        )

    def _limit_gradient(self) -> None:
        """A line with a wrong label must not undo what the others taught."""
        limit = _MOST_GRADIENT * self._usual_gradient or math.inf
        length = float(torch.nn.utils.clip_grad_norm_(self._weights, limit))
        if not math.isfinite(length):
            raise InputError("training diverged; go on with a lower --learning-rate")
        usual = self._usual_gradient or length
        self._usual_gradient = usual + 0.05 * (min(length, limit) - usual)


class _Supply(Dataset[list[Batch]]):
    def __init__(self, pools: Pools) -> None:
        self._pools = pools

    def __getitem__(self, number: int) -> list[Batch]:
        return self._pools[number]


def machine() -> tuple[torch.device, torch.dtype]:
    """bfloat16 halves the time where the hardware has it."""
    if torch.cuda.is_available():
        return torch.device("cuda"), torch.float32
    has_bfloat16 = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)
    return torch.device("cpu"), torch.bfloat16 if has_bfloat16() else torch.float32
