"""The commands of Tesseract's training chain, with its arguments and output names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ocrtool.cli.guard import complain
from ocrtool.cli.options import Command, reading_options, request_from, warn_unused
from ocrtool.cli.request import Messages
from ocrtool.errors import InputError
from ocrtool.settings.variables import Variables
from ocrtool.support.wording import counted
from ocrtool.train import DEFAULT_MAX_CONFIGS

PATH = click.Path(readable=False, path_type=Path)


def warn(message: object) -> None:
    complain(f"warning: {message}")


def say(message: str) -> None:
    click.echo(message, err=True)


def without_effect(*names: str, is_flag: bool = False) -> Callable[[Command], Command]:
    """Options of Tesseract's that scripts pass, and that have no meaning here."""

    def note(ctx: click.Context, param: click.Parameter, value: str | bool | None) -> None:
        if value not in (None, False) and param.name != "fontconfig_tmpdir":
            warn(f"{param.opts[0]} has no effect in ocrtool")

    def decorate(command: Command) -> Command:
        for name in names:
            command = click.option(
                name, is_flag=is_flag, hidden=True, expose_value=False, callback=note
            )(command)
        return command

    return decorate


def _sample_options(command: Command) -> Command:
    clustering = ("min_samples_fraction", "max_illegal", "independence", "confidence")
    for decorator in (
        without_effect("-X", *(f"--clusterconfig_{name}" for name in clustering)),
        click.option("-D", "--D", "folder", type=PATH, default=".", help="The folder to write to."),
        click.option(
            "-U", "--U", "unicharset", type=PATH, default="unicharset", help="The unicharset."
        ),
        click.option("-F", "--F", "fonts", type=PATH, help="The font_properties file, if any."),
        click.argument("samples", nargs=-1, required=True, type=PATH, metavar="TR..."),
    ):
        command = decorator(command)
    return command


def _font_properties(given: Path | None) -> Path | None:
    default = Path("font_properties")
    return given or (default if default.is_file() else None)


@click.command("box.train")
@click.argument("image", type=PATH)
@click.argument("outbase")
@click.argument("configs", nargs=-1, metavar="[CONFIG]...")
@reading_options
def box_train(image: Path, outbase: str, configs: tuple[str, ...], **values: Any) -> int:
    """Write OUTBASE.tr, the features of the ink in each box of the .box file beside IMAGE.

    The font's name is the FONT of an OUTBASE such as eng.FONT.exp0, or -c classify_font_name=FONT.
    The boxes are trusted, so no model or layout is needed and -l and --psm change nothing.
    """
    warn_unused("in box.train", *set(values) - {"assignments", "password", "replace_text"})
    return train_from_boxes(image, outbase, request_from(values, configs).variables(Messages()))


def train_from_boxes(image: Path, outbase: str, variables: Variables) -> int:
    from dataclasses import replace

    from ocrtool.train.samples import sheets

    settings = variables.settings
    settings = replace(settings, image=replace(settings.image, pages=()))
    harvest = sheets.box_train(image, outbase, variables.get("classify_font_name", ""), settings)
    for skip in harvest.skips:
        warn(skip)
    if not harvest.cutouts:
        raise InputError(f"{image}: none of its boxes gave a sample")
    samples, skipped = counted(len(harvest.cutouts), "sample"), counted(len(harvest.skips), "box")
    say(f"{outbase}.tr: {samples} of {harvest.cutouts[0].font}, {skipped} skipped")
    return 0


@click.command("unicharset_extract")
@click.argument("sources", nargs=-1, required=True, type=PATH, metavar="BOX...")
@click.option(
    "--output_unicharset", "output", type=PATH, default="unicharset", help="The file to write."
)
@click.option("-D", "folder", type=PATH, default=".", help="The folder to write to.")
@click.option(
    "--norm_mode",
    "mode",
    type=click.IntRange(1, 3),
    help="For a network: 1 keeps a letter and its marks together, and 2 or 3 parts them.",
)
def unicharset_extract(
    sources: tuple[Path, ...], output: Path, folder: Path, mode: int | None
) -> None:
    """Write the unicharset of box files or plain text, with properties, scripts and heights."""
    from ocrtool.train.classic import tools

    unicharset = tools.extract_unicharset(sources, folder / output, warn, mode)
    say(f"{folder / output}: {counted(sum(u.is_text for u in unicharset), 'character')}")


@click.command()
@_sample_options
@without_effect("-O")
def shapeclustering(
    samples: tuple[Path, ...], fonts: Path | None, unicharset: Path, folder: Path
) -> None:
    """Write shapetable, which pools the fonts that draw a character alike. Optional."""
    from ocrtool.train.classic import tools

    shapes = tools.shapeclustering(samples, unicharset, _font_properties(fonts), folder, warn)
    say(f"{folder / 'shapetable'}: {counted(len(shapes), 'shape')}")


names_option = click.option(
    "--text-from-names", is_flag=True, help="An image's name is its text: 120.png or 120_2.png."
)
max_configs_option = click.option(
    "--max-configs",
    type=click.IntRange(1),
    default=DEFAULT_MAX_CONFIGS,
    show_default=True,
    metavar="N",
    help="The most variants to keep of one character. Fewer read faster.",
)


@click.command()
@_sample_options
@click.option("-O", "--O", "output", type=PATH, help="Write the unicharset here, with heights.")
@max_configs_option
def mftraining(
    samples: tuple[Path, ...],
    fonts: Path | None,
    unicharset: Path,
    folder: Path,
    output: Path | None,
    max_configs: int,
) -> None:
    """Write inttemp, pffmtable and shapetable: the templates of the characters' shapes."""
    from ocrtool.train.classic import tools

    fonts = _font_properties(fonts)
    labelled = tools.mftraining(samples, unicharset, fonts, folder, output, max_configs, warn)
    characters = counted(len(labelled.members), "character")
    say(f"{folder / 'inttemp'}: {characters} from {counted(len(labelled.samples), 'sample')}")


@click.command()
@_sample_options
def cntraining(samples: tuple[Path, ...], folder: Path, **_: Path | None) -> None:
    """Write normproto: the sizes and heights of the characters."""
    from ocrtool.train.classic import tools

    warn_unused("in cntraining", "unicharset", "fonts")
    say(
        f"{folder / 'normproto'}: {counted(len(tools.cntraining(samples, folder, warn)), 'sample')}"
    )


_COMBINE_FORMS = """\b
  ocrtool combine NAME.                      pack NAME.* into NAME.traineddata
  ocrtool combine -u MODEL PREFIX.           unpack every component
  ocrtool combine -e MODEL X.unicharset...   extract the components that the suffixes name
  ocrtool combine -o MODEL X.config...       replace components in the model
  ocrtool combine -d MODEL                   list the components
  ocrtool combine -l MODEL                   describe the network
  ocrtool combine -c MODEL                   make the network int8
"""


@click.command(epilog=_COMBINE_FORMS)
@click.argument("target", metavar="PREFIX.|MODEL")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("-u", "actions", flag_value="u", multiple=True, help="Unpack.")
@click.option("-e", "actions", flag_value="e", multiple=True, help="Extract.")
@click.option("-o", "actions", flag_value="o", multiple=True, help="Overwrite.")
@click.option("-d", "actions", flag_value="d", multiple=True, help="List.")
@click.option("-l", "actions", flag_value="l", multiple=True, help="Describe the network.")
@click.option("-c", "actions", flag_value="c", multiple=True, help="Compact the network.")
def combine(target: str, files: tuple[str, ...], actions: tuple[str, ...]) -> None:
    """Pack components into a model, after checking that they belong together; or unpack one."""
    from ocrtool.formats.traineddata import COMPONENTS
    from ocrtool.train import model_files
    from ocrtool.train.lstm_tools import stored_networks

    model, paths = Path(target), [Path(file) for file in files]
    match "".join(actions), len(files):
        case "", 0:
            model, components = model_files.combine(target, warn)
            say(f"{model}: {', '.join(name for name in COMPONENTS if name in components)}")
        case "u", 1:
            say("\n".join(map(str, model_files.unpack(model, files[0]))))
        case "e", count if count:
            model_files.extract(model, paths)
        case "o", count if count:
            model_files.overwrite(model, paths, warn)
        case "c", 0:
            stored_networks.compact(model)
        case ((("d" | "l" | "dl" | "ld") as letters), 0):
            listings = {"d": model_files.contents, "l": stored_networks.described}
            click.echo("\n".join(line for letter in letters for line in listings[letter](model)))
        case _:
            raise click.UsageError(
                "Expected PREFIX., or one of -u, -e, -o, -d, -l and -c with its files."
            )


@click.command()
@click.argument("words", type=PATH)
@click.argument("output", type=PATH, metavar="DAWG")
@click.argument("unicharset", type=PATH)
@click.option(
    "-r",
    "reverse",
    type=click.IntRange(0, 2),
    default=0,
    help="Store reversed: 0 no word, 1 right-to-left words, 2 every word.",
)
def wordlist2dawg(words: Path, output: Path, unicharset: Path, reverse: int) -> None:
    """Write the smallest word graph that holds WORDS, a file with one entry to a line."""
    from ocrtool.train.text import wordlists

    wordlists.wordlist2dawg(words, output, unicharset, reverse, warn)


@click.command()
@click.argument("unicharset", type=PATH)
@click.argument("graph", type=PATH, metavar="DAWG")
@click.argument("output", type=PATH, metavar="WORDS")
def dawg2wordlist(unicharset: Path, graph: Path, output: Path) -> None:
    """Write the entries of a word graph, one to a line."""
    from ocrtool.train.text import wordlists

    wordlists.dawg2wordlist(unicharset, graph, output)
