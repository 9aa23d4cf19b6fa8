"""Which engine reads with a model. Each is imported only when it is chosen."""

from collections.abc import Sequence

from ocrtool.engines.combination import CombinedEngine
from ocrtool.engines.interface import Engine
from ocrtool.errors import ModelError
from ocrtool.formats.crops import crop_model
from ocrtool.formats.templates import holds_templates
from ocrtool.layout.detector.detection import Detector
from ocrtool.models import Model
from ocrtool.settings import EngineMode, PageMode


def build_engine(models: Sequence[Model]) -> Engine:
    """The engine that `--oem` and the models' contents call for."""
    engines = [_engine_of(model) for model in models if not model.is_onnx]
    fast = CombinedEngine(engines) if len(engines) > 1 else next(iter(engines), None)
    if not (model := _onnx_of(models)):
        assert fast, "there is a model"
        return fast
    from ocrtool.engines.cascade import Cascade
    from ocrtool.engines.onnx.engine import OnnxEngine

    strong = OnnxEngine(model.data, model.settings)
    return Cascade(fast, strong) if fast else strong


def build_detector(models: Sequence[Model]) -> Detector | None:
    if not (model := _onnx_of(models)):
        return None
    from ocrtool.engines.onnx.detector import OnnxDetector

    return OnnxDetector(model.data)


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
    is_lone = model.settings.page_mode == PageMode.SINGLE_CHAR and "inttemp" in data and not crops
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
        from ocrtool.engines.classic.engine import classic_engine

        return classic_engine(data, model.settings)
    from ocrtool.engines.adaptation import advice
    from ocrtool.engines.network.engine import NetworkEngine

    engine = NetworkEngine(data, model.settings, advice if mode == EngineMode.BOTH else None)
    if not crops:
        return engine
    from ocrtool.engines.network.crop_engine import CropEngine, TwoNetworks

    return TwoNetworks(engine, CropEngine(crops, model.settings))
