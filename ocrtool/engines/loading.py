"""Which engine reads with a model. Each is imported only when it is chosen."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ocrtool.engines.interface import Engine
from ocrtool.errors import ModelError
from ocrtool.formats.crops import strong_model
from ocrtool.formats.templates import holds_templates
from ocrtool.formats.traineddata import TrainedData
from ocrtool.models import Model
from ocrtool.settings import ONE_LINE_MODES, EngineMode, PageMode, Settings

if TYPE_CHECKING:
    from ocrtool.engines.phrases import PhraseEngine
    from ocrtool.layout.detector.detection import Detector


def build_engines(models: Sequence[Model]) -> tuple[Engine, ...]:
    """One for each language. An ONNX model beside them is the first one's strong engine."""
    onnx, others = _onnx_of(models), [model for model in models if not model.is_onnx]
    if onnx and not others:
        return (_onnx(onnx),)
    return _engine_of(others[0], onnx), *(_engine_of(model, None) for model in others[1:])


def build_engine(models: Sequence[Model]) -> Engine:
    """The first language's."""
    return build_engines(models[:1])[0]


def build_detector(models: Sequence[Model]) -> "Detector | None":
    """An ONNX model's own; else the bundled one, if a network is to read what it finds."""
    if model := _onnx_of(models):
        from ocrtool.engines.onnx.detector import OnnxDetector

        return OnnxDetector(model.data)
    data, settings = models[0].data, models[0].settings
    if (
        "lstm" not in data
        or settings.engine_mode == EngineMode.CLASSIC
        or not settings.layout.detects
    ):
        return None
    from ocrtool.engines.network.detector import BundledDetector

    return BundledDetector()


def _onnx_of(models: Sequence[Model]) -> Model | None:
    found = [model for model in models if model.is_onnx]
    if len(found) > 1:
        raise ModelError(f"{found[0].name} and {found[1].name} are both ONNX models; choose one")
    return found[0] if found else None


def _engine_of(model: Model, onnx: Model | None) -> Engine:
    """The engine that `--oem` and the model's contents call for."""
    data, settings = model.data, model.settings
    strong_data = strong_model(data) if settings.engine_mode != EngineMode.CLASSIC else None
    fast = partial(_for_ink(model, bool(strong_data)), model)
    if onnx:
        strong = partial(_onnx, onnx)
    elif strong_data:
        strong = partial(_strong_network, strong_data, settings)
    else:
        return fast()
    from ocrtool.engines.cascade import Cascade

    return Cascade(fast, strong, settings.page_mode == PageMode.SINGLE_CHAR and not onnx)


def _for_ink(model: Model, has_strong_network: bool) -> Callable[[Model], Engine]:
    data, mode = model.data, model.settings.engine_mode
    if mode == EngineMode.BEST and holds_templates(data):
        return _templates
    # The classic engine reads a lone character better than a network that has seen only lines.
    is_lone = model.settings.page_mode == PageMode.SINGLE_CHAR and "inttemp" in data
    if mode == EngineMode.BEST:
        if "lstm" not in data and "inttemp" not in data:
            raise ModelError(f"{data.source}: holds no engine: neither inttemp nor lstm")
        with_network = EngineMode.BOTH if "inttemp" in data else EngineMode.NETWORK
        mode = with_network if "lstm" in data else EngineMode.CLASSIC
    if mode != EngineMode.CLASSIC and "lstm" not in data:
        raise ModelError(
            f"{data.source}: holds no network, which --oem {mode:d} needs; use --oem 3"
        )
    if mode == EngineMode.CLASSIC and "inttemp" not in data:
        raise ModelError(
            f"{data.source}: holds no classic engine, which --oem {mode:d} needs; use --oem 3"
        )
    if mode == EngineMode.CLASSIC or (mode == EngineMode.BOTH and is_lone):
        return _classic
    # Beside a strong network, adapting gains nothing, so it is done only if asked for.
    mode = model.settings.engine_mode if has_strong_network else mode
    return partial(_network, adapts=mode == EngineMode.BOTH, reads_twice=has_strong_network)


def _templates(model: Model) -> Engine:
    from ocrtool.engines.template.engine import TemplateEngine

    return TemplateEngine(model.data, model.settings)


def _onnx(model: Model) -> "PhraseEngine":
    from ocrtool.engines.onnx.engine import OnnxEngine

    return OnnxEngine(model.data, model.settings)


def _strong_network(data: TrainedData, settings: Settings) -> "PhraseEngine":
    from ocrtool.engines.network.strong_engine import StrongEngine

    return StrongEngine(data, settings)


def _classic(model: Model) -> Engine:
    from ocrtool.engines.classic.engine import classic_engine

    return classic_engine(model.data, model.settings)


def _network(model: Model, adapts: bool, reads_twice: bool) -> Engine:
    from ocrtool.engines.network.engine import Advisor, NetworkEngine

    advisor: Advisor | None = None
    if adapts and model.settings.page_mode not in ONE_LINE_MODES:
        from ocrtool.engines.adaptation import advice

        advisor = advice
    return NetworkEngine(model.data, model.settings, advisor, reads_twice)
