"""One ONNX network of a model's folder, and the YAML file beside it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ocrtool.errors import LimitError, ModelError
from ocrtool.formats.traineddata import TrainedData
from ocrtool.support.arrays import Floats


class Network:
    """It runs on the calling thread alone, so threads may share it and its process may fork."""

    def __init__(self, model: TrainedData, part: str, output_axes: int) -> None:
        """`part` is "det" or "rec". Its input is a batch of pictures, each (3, H, W)."""
        # ONNX Runtime reads this as it loads. Without it, it stores a device id and phones home.
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        try:
            import onnxruntime
            import yaml
        except ModuleNotFoundError as error:
            raise ModelError(
                f"{model.source}: is an ONNX model: pip install 'ocrtool[onnx]'"
            ) from error
        onnxruntime.disable_telemetry_events()  # for Windows, and if the caller loaded it first
        self.place = model.place(f"{part}.onnx")
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # every picture has another size
        options.enable_cpu_mem_arena = False  # each network would keep its own peak for good
        options.log_severity_level = 4
        data = bytes(model[f"{part}.onnx"])
        with _explained(f"{self.place}: damaged, or not an ONNX model"):
            self._session = onnxruntime.InferenceSession(data, options, ["CPUExecutionProvider"])
        inputs, outputs = self._session.get_inputs(), self._session.get_outputs()
        self.shape = inputs[0].shape if len(inputs) == 1 else []
        if (
            len(self.shape) != 4
            or self.shape[1] != 3
            or len(outputs[0].shape) not in (0, output_axes)
        ):
            raise self.foreign()
        self.metadata: dict[str, str] = self._session.get_modelmeta().custom_metadata_map
        self._input = inputs[0].name
        self._yaml_place, self._yaml = model.place(f"{part}.yml"), None
        if f"{part}.yml" in model:
            text = model.text(f"{part}.yml")
            with _explained(f"{self._yaml_place}: not YAML"):
                # These loaders leave every scalar a string, as a list of characters needs.
                self._yaml = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))

    def run(self, pictures: Floats) -> Floats:
        with _explained(f"{self.place}: cannot be run as a PP-OCR model"):
            output = self._session.run(None, {self._input: np.ascontiguousarray(pictures)})[0]
            return np.asarray(output, np.float32)

    def foreign(self) -> ModelError:
        return ModelError(f"{self.place}: its input or output is not that of a PP-OCR model")

    def stated(self, *keys: str) -> Any:
        """What the YAML file has under these nested keys, or None. A list is searched for one."""
        node = self._yaml
        for key in keys:
            entries = node if isinstance(node, list) else [node]
            node = next((e[key] for e in entries if isinstance(e, dict) and key in e), None)
        return node

    def numbers(self, *keys: str, default: tuple[float, ...]) -> Floats:
        """As `stated`: as many numbers as `default` has. One may be a fraction, such as 1./255."""
        value = self.stated(*keys)
        if value is None:
            return np.array(default, np.float32)
        try:
            parts = [
                text.partition("/") for text in (value if isinstance(value, list) else [value])
            ]
            found = np.array([float(a) / float(b or 1) for a, _, b in parts], np.float32)
        except (AttributeError, ValueError, ZeroDivisionError):
            found = np.empty(0, np.float32)
        if len(found) != len(default) or not ((found >= 0) & (found <= 255)).all():
            raise ModelError(f"{self._yaml_place}: {keys[-1]} cannot be {str(value)[:60]}")
        return found


@contextmanager
def _explained(fault: str) -> Iterator[None]:
    """The libraries raise many kinds of exception, with long messages."""
    try:
        yield
    except MemoryError as error:
        raise LimitError(f"{fault}: not enough memory") from error
    except Exception as error:
        raise ModelError(f"{fault}: {' '.join(str(error).split())[:160]}") from error
