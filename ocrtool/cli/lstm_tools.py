"""The commands of Tesseract's chain for networks, with its flags, file names and log lines."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ocrtool.cli.guard import one_line
from ocrtool.cli.options import Command, reading_options, request_from, warn_unused
from ocrtool.cli.request import Messages, write_line_file
from ocrtool.cli.training_tools import PATH, say, without_effect


def _log(message: str) -> None:
    say(one_line(message))


def _file(flag: str, meaning: str, required: bool = False) -> Callable[[Command], Command]:
    """Scripts pass an empty value for a file that they lack."""

    def convert(ctx: click.Context, param: click.Parameter, value: str | None) -> Path | None:
        if required and not value:
            raise click.MissingParameter(ctx=ctx, param=param)
        return Path(value) if value else None

    return click.option(flag, metavar="FILE", callback=convert, required=required, help=meaning)


def _ignored(*names: str, is_flag: bool = False) -> Callable[[Command], Command]:
    """Options about Tesseract's displays, memory and optimizer, which most scripts pass."""

    def decorate(command: Command) -> Command:
        for name in names:
            command = click.option(name, is_flag=is_flag, hidden=True, expose_value=False)(command)
        return command

    return decorate


@click.command("lstm.train")
@click.argument("image", type=PATH)
@click.argument("outbase")
@click.argument("configs", nargs=-1, metavar="[CONFIG]...")
@reading_options
def lstm_train(image: Path, outbase: str, configs: tuple[str, ...], **values: Any) -> None:
    """Write OUTBASE.lstmf, the image and text of each line in the .box file beside IMAGE.

    The boxes are trusted, so no model is needed. With --psm 5, columns are turned into lines.
    """
    warn_unused("in lstm.train", *set(values) - {"assignments", "password", "replace_text", "psm"})
    write_line_file(image, outbase, request_from(values, configs).variables(Messages()))


@click.command("merge_unicharsets")
@click.argument("sources", nargs=-1, required=True, type=PATH, metavar="UNICHARSET...")
@click.argument("output", type=PATH)
def merge_unicharsets(sources: tuple[Path, ...], output: Path) -> None:
    """Write the union of unicharsets. The characters of the first keep their ids."""
    from ocrtool.train.lstm_tools import unicharsets

    if len(sources) < 2:
        raise click.UsageError("Expected two or more unicharsets, and then the file to write.")
    for path, size in zip(sources, unicharsets.merge(sources, output), strict=True):
        click.echo(one_line(f"Loaded unicharset of size {size} from file {path}"))
    click.echo(one_line(f"Wrote unicharset file {output}."))


@click.command("set_unicharset_properties")
@click.option("-U", "--U", "source", type=PATH, default="unicharset", help="The unicharset.")
@click.option("-O", "--O", "output", type=PATH, required=True, help="The file to write.")
@click.option("-X", "--X", "heights", type=PATH, help="Write the scripts' x-heights here.")
@_file("--script_dir", "A folder of SCRIPT.unicharset files with sizes. It need not exist.")
@_ignored("-F", "--F", "-D", "--D", "--debug_level")
def set_unicharset_properties(
    source: Path, output: Path, heights: Path | None, script_dir: Path | None
) -> None:
    """Give each character of a unicharset its kind, script, case and direction."""
    from ocrtool.train.lstm_tools import unicharsets

    unicharsets.set_properties(source, output, script_dir, heights)
    _log(f"Writing unicharset to file {output}")


@click.command("combine_lang_model")
@_file("--input_unicharset", "The model's characters.", required=True)
@click.option("--lang", required=True, metavar="NAME", help="The model's name.")
@click.option("--output_dir", type=PATH, default=".", help="Write DIR/NAME/NAME.traineddata.")
@_file("--script_dir", "A folder that may hold NAME/NAME.config and radical-stroke.txt.")
@_file("--words", "A list of words.")
@_file("--puncs", "A list of punctuation, with a space for the word.")
@_file("--numbers", "A list of numbers, with a space for each digit.")
@click.option("--version_str", default="", metavar="TEXT", help="Is added to the model's version.")
@click.option("--lang_is_rtl", is_flag=True, help="The language runs from right to left.")
@click.option("--pass_through_recoder", is_flag=True, help="One class for each unichar.")
def combine_lang_model(input_unicharset: Path, lang: str, output_dir: Path, **flags: Any) -> None:
    """Write a starter model: characters and dictionaries, without a network."""
    from ocrtool.train.lstm_tools import starter

    lists = {kind: flags[kind + "s"] for kind in ("word", "punc", "number")}
    output = starter.combine_lang_model(
        input_unicharset, flags["script_dir"], lists, output_dir, lang, flags["version_str"],
        flags["lang_is_rtl"], flags["pass_through_recoder"], _log,
    )  # fmt: skip
    _log(f"Created {output}")


@click.command()
@_file("--traineddata", "The starter model.", required=True)
@click.option(
    "--model_output",
    default="lstmtrain",
    metavar="BASE",
    help="Write BASE_checkpoint, and go on from it if it is there.",
)
@_file("--train_listfile", "A list of the .lstmf files to learn from.")
@_file("--eval_listfile", "A list of others, to report the error on.")
@click.option("--net_spec", default="", metavar="VGSL", help="The layers of a new network.")
@_file("--continue_from", "A checkpoint, an .lstm file or a model, float or int8.")
@_file("--old_traineddata", "The model that it came from, if the characters have changed.")
@click.option(
    "--append_index", default=-1, metavar="N", help="Put --net_spec on top of its layers 0 to N."
)
@click.option(
    "--max_iterations",
    default=0,
    metavar="N",
    help="Stop after N lines, or -N epochs. By default, when the error no longer falls.",
)
@click.option("--target_error_rate", default=0.01, metavar="PERCENT", help="Stop at this error.")
@click.option(
    "--learning_rate",
    type=click.FloatRange(0, 1, min_open=True),
    metavar="R",
    help="0.002 for a new network and 0.0001 for tuning stand for ocrtool's usual rates.",
)
@click.option("--stop_training", is_flag=True, help="Only write --continue_from as a model.")
@click.option("--convert_to_int", is_flag=True, help="Make that model int8, not float.")
@_ignored("--debug_interval", "--debug_level", "--max_image_MB", "--net_mode", "--weight_range")
@_ignored("--momentum", "--adam_beta", "--perfect_sample_delay")
@_ignored("--reset_learning_rate", "--sequential_training", "--debug_float", is_flag=True)
@without_effect("--randomly_rotate", "--debug_network", is_flag=True)
def lstmtraining(stop_training: bool, convert_to_int: bool, **flags: Any) -> None:
    """Train a network on .lstmf files, or turn its checkpoint into a model."""
    if not flags["model_output"]:
        raise click.UsageError("--model_output is empty.")
    if stop_training:
        from ocrtool.train.lstm_tools import checkpoints

        if not (source := flags["continue_from"]):
            raise click.UsageError("--stop_training needs --continue_from.")
        output = Path(flags["model_output"])
        checkpoints.stop_training(source, flags["traineddata"], output, convert_to_int)
        _log(f"Loaded file {source}, and wrote {output}")
        return
    from ocrtool.train.lstm_tools.training import Training

    if not flags["train_listfile"]:
        raise click.UsageError("Missing option '--train_listfile'.")
    warn_unused("without --stop_training", "convert_to_int")
    Training(**flags, say=_log).run()


@click.command()
@_file("--model", "A model or a checkpoint.", required=True)
@_file("--traineddata", "For a checkpoint: its starter model.")
@_file("--eval_listfile", "A list of .lstmf files.", required=True)
@click.option("--verbosity", default=1, metavar="N", help="1 shows the misread lines, and 2 all.")
@_ignored("--max_image_MB", "--debug_level")
def lstmeval(model: Path, traineddata: Path | None, eval_listfile: Path, verbosity: int) -> None:
    """Measure a network's error on .lstmf files, as Tesseract counts it."""
    from ocrtool.train.lstm_tools import scoring

    scoring.lstmeval(model, traineddata, eval_listfile, verbosity, _log)
