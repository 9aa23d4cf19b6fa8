"""Which engine reads with a model. Each is imported only when it is chosen."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ocrtool.engines.interface import Engine
from ocrtool.errors import ModelError
from ocrtool.formats.crops import crop_model
from ocrtool.formats.templates import holds_templates
from ocrtool.models import Model
from ocrtool.settings import ONE_LINE_MODES, EngineMode, PageMode

if TYPE_CHECKING:
    from ocrtool.layout.detector.detection import Detector


def build_engine(models: Sequence[Model]) -> Engine:
    """The engine that `--oem` and the models' contents call for."""
    engines = [_engine_of(model) for model in models if not model.is_onnx]
    fast = next(iter(engines), None)
    if len(engines) > 1:
        from ocrtool.engines.combination import CombinedEngine

        fast = CombinedEngine(engines)
    if not (model := _onnx_of(models)):
        assert fast, "there is a model"
        return fast
    from ocrtool.engines.cascade import Cascade
    from ocrtool.engines.onnx.engine import OnnxEngine

    strong = OnnxEngine(model.data, model.settings)
    return Cascade(fast, strong) if fast else strong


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


def _engine_of(model: Model) -> Engine:
    data, mode = model.data, model.settings.engine_mode
    if mode == EngineMode.BEST and holds_templates(data):
        from ocrtool.engines.template.engine import TemplateEngine

        return TemplateEngine(data, model.settings)
    crops = crop_model(data) if mode != EngineMode.CLASSIC else None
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
        for_ink = partial(_classic, model)
    else:
        # Beside a strong network, adapting gains nothing, so it is done only if asked for.
        adapts = (model.settings.engine_mode if crops else mode) == EngineMode.BOTH
        for_ink = partial(_network, model, adapts)
    if not crops:
        return for_ink()
    from ocrtool.engines.network.crop_engine import TwoNetworks

    return TwoNetworks(for_ink, crops, model.settings)


def _classic(model: Model) -> Engine:
    from ocrtool.engines.classic.engine import classic_engine

    return classic_engine(model.data, model.settings)


def _network(model: Model, adapts: bool) -> Engine:
    from ocrtool.engines.network.engine import Advisor, NetworkEngine

    advisor: Advisor | None = None
    if adapts and model.settings.page_mode not in ONE_LINE_MODES:
        from ocrtool.engines.adaptation import advice

        advisor = advice
    return NetworkEngine(model.data, model.settings, advisor)
