"""Config files and a model's config component: a variable's name and its value on each line."""

import re
from collections.abc import Mapping

from ocrtool.support.files import numbered_lines


def parse_config(text: str, source: str = "config") -> dict[str, str]:
    """The value is the rest of the line, and may be empty. A later line wins.

    Any text is a valid config, so `source` appears in no message.
    """
    variables = {}
    for _, line in numbered_lines(text):
        name, *value = re.split(r"[ \t]+", line.strip(" \t"), maxsplit=1)
        if not name.startswith("#"):
            variables[name] = "".join(value)
    return variables


def format_config(variables: Mapping[str, str]) -> str:
    return "".join(f"{name} {value}\n" for name, value in variables.items())
