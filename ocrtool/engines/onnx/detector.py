"""A model's `det.onnx`, as a `Detector`."""

import numpy as np

from ocrtool.engines.onnx.runtime import Network
from ocrtool.formats.traineddata import TrainedData
from ocrtool.layout.detector.cores import Thresholds
from ocrtool.support.arrays import Bytes, Floats


class OnnxDetector:
    stride = 32
    usual_pixels = 600_000
    tile_pixels = 360_000  # PP-OCRv6 small takes about 400 bytes for each
    least_height = 18.0
    most_height = float("inf")

    def __init__(self, model: TrainedData) -> None:
        self._network = network = Network(model, "det", 4)
        mean, deviation, scale = (
            network.numbers("PreProcess", "transform_ops", "NormalizeImage", key, default=default)
            for key, default in (("mean", (0.5,) * 3), ("std", (0.5,) * 3), ("scale", (1 / 255,)))
        )
        deviation = np.maximum(deviation, 1e-3)
        self._gain, self._offset = (
            (scale / deviation)[:, None, None],
            (mean / deviation)[:, None, None],
        )
        stated = zip(("thresh", "box_thresh", "unclip_ratio"), Thresholds()[:3], strict=True)
        core, line, growth = (
            float(network.numbers("PostProcess", key, default=(usual,))[0]) for key, usual in stated
        )
        self.thresholds = Thresholds(core, line, growth)
        self.cores(np.zeros((self.stride, 2 * self.stride), np.uint8))  # a foreign one fails now

    def cores(self, image: Bytes) -> Floats:
        planes = image.transpose(2, 0, 1)[::-1] if image.ndim == 3 else image  # blue comes first
        probabilities = self._network.run((planes * self._gain - self._offset)[None])
        if probabilities.shape != (1, 1, *image.shape[:2]):
            raise self._network.foreign()
        return np.asarray(probabilities[0, 0])
