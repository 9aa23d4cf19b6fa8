"""ocrtool: an OCR engine that reads and writes Tesseract's models and training files.

    page = ocrtool.recognize("scan.png")
    print(page.text)

The names in `__all__` are the public API. Each is imported on first use, so that the command
line starts quickly.
"""

TYPE_CHECKING = False  # `typing` is slow to import

__version__ = "0.2.0"

__all__ = [
    "Block",
    "Box",
    "Candidate",
    "Cell",
    "Dropped",
    "Font",
    "Glyph",
    "InputError",
    "LimitError",
    "Line",
    "ModelError",
    "OcrError",
    "Orientation",
    "OutputError",
    "Page",
    "Paragraph",
    "Reader",
    "Table",
    "TrainingReport",
    "Word",
    "recognize",
    "train_model",
]

if TYPE_CHECKING:
    from ocrtool.api import Reader, recognize
    from ocrtool.errors import InputError, LimitError, ModelError, OcrError, OutputError
    from ocrtool.page import (
        Block,
        Box,
        Candidate,
        Cell,
        Dropped,
        Font,
        Glyph,
        Line,
        Orientation,
        Page,
        Paragraph,
        Table,
        Word,
    )
    from ocrtool.train.api import train_model
    from ocrtool.train.report import TrainingReport
else:
    _MODULES = {
        "Reader": "api",
        "recognize": "api",
        "TrainingReport": "train.report",
        "train_model": "train.api",
    }

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'ocrtool' has no attribute {name!r}")
        from importlib import import_module

        module = _MODULES.get(name, "errors" if name.endswith("Error") else "page")
        return getattr(import_module(f"ocrtool.{module}"), name)

    def __dir__():
        return [*__all__, "__version__"]
