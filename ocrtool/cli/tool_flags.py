"""The ways of writing a flag that Tesseract's training tools allow, and click does not."""

from collections.abc import Iterator, Sequence
from itertools import islice

import click

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def respelled(command: click.Command, arguments: Sequence[str]) -> Iterator[str]:
    """`-name` becomes `--name`, `--switch=true` becomes `--switch`, and `--switch=false` goes."""
    options = {
        name: option
        for option in command.params
        if isinstance(option, click.Option)
        for name in option.opts
    }
    words = iter(arguments)
    for word in words:
        name, equals, value = word.partition("=")
        name = "-" + name if "-" + name in options else name
        if (option := options.get(name)) is None:
            yield word
        elif option.is_flag and value.lower() in _TRUTHS:
            yield from [name] * _TRUTHS[value.lower()]
        elif equals or option.is_flag or option.flag_value is True:
            yield name + equals + value
        else:  # its value may begin with a dash
            yield name
            yield from islice(words, 1)
