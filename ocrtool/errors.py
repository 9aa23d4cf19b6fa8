"""The errors that bad input causes. Each message is one line: place, cause and, if known, cure."""


class OcrError(Exception):
    """Something the user can put right. The command line prints it without a traceback."""


class InputError(OcrError):
    """An image, text file, option or training file cannot be used."""


class ModelError(InputError):
    """A model is missing or damaged, or lacks what was asked of it."""


class LimitError(InputError):
    """An input is past one of the documented limits."""


class OutputError(OcrError):
    """A result cannot be written."""
