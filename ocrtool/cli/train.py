"""`ocrtool train`."""

from pathlib import Path
from typing import Any

import click

from ocrtool.cli.options import warn_unused
from ocrtool.cli.training_tools import PATH, max_configs_option, names_option, say
from ocrtool.train import AUTO, ENGINES, OLD_NAME
from ocrtool.train.network import DEFAULT_MINUTES, DEFAULT_PATIENCE, NETWORKS

_EXAMPLES = """\b
Examples:
  ocrtool train mine --font MyFont.ttf
  ocrtool train greek --font 'DejaVu Serif' --text greek.txt
  ocrtool train ell --langdata ell --font-list fonts.txt
  ocrtool train plates sheets/
  ocrtool train meter crops/ --text-from-names --engine auto
  ocrtool train eng2 page.tif --from eng
  ocrtool train diary lines/ --engine network --from eng --minutes 3
"""
_LONGEST_LABEL = 50


def _print_makefile(ctx: click.Context, param: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        click.echo((Path(__file__).parents[1] / "train" / "ocrtool.mk").resolve())
        ctx.exit()


@click.command(epilog=_EXAMPLES)
@click.argument("name")
@click.argument("inputs", nargs=-1, type=PATH, metavar="[INPUT]...")
@click.option("--font", "fonts", multiple=True, metavar="FILE|NAME", help="A font; may repeat.")
@click.option("--font-list", type=PATH, metavar="FILE", help="A file of fonts, one to a line.")
@click.option("--langdata", type=PATH, metavar="DIR", help="A language, from 'ocrtool langdata'.")
@click.option("--text", type=PATH, help="What to draw in the fonts. Default: English.")
@click.option("--words", type=PATH, help="A dictionary for the model, one word to a line.")
@click.option(
    "--from", "base", metavar="MODEL", help="Add to this model, or fine-tune its network."
)
@click.option(
    "--engine",
    type=click.Choice((*ENGINES, AUTO, OLD_NAME)),
    metavar=f"[{'|'.join((*ENGINES, AUTO))}]",
    default="classic",
    help="classic (default; also called shape) suits fonts and handwritten characters; template, "
    "clean glyphs of one typeface; network, photographs, worn print and joined scripts. "
    "auto tries them, and keeps the best.",
)
@names_option
@click.option(
    "--validation",
    multiple=True,
    type=PATH,
    help="An INPUT to measure on, not train on; may repeat.",
)
@click.option("--bootstrap", metavar="MODEL", help="Let this model label images without labels.")
@click.option("-o", "folder", type=PATH, default=".", metavar="DIR", help="The folder to write to.")
@max_configs_option
@click.option(
    "--minutes", type=float, help=f"Train a network this long. Default: {DEFAULT_MINUTES:g}."
)
@click.option("--lines", type=int, help="Train a network on this many lines, repeats included.")
@click.option("--epochs", type=int, help="Train a network on each scanned line this often.")
@click.option("--target-error", type=float, metavar="PERCENT", help="Stop at this error.")
@click.option(
    "--patience",
    type=int,
    metavar="EPOCHS",
    help=f"Stop when so many bring no gain; 0 never does. Default: {DEFAULT_PATIENCE}.",
)
@click.option("--forget", is_flag=True, help="A tuned network need not go on reading general text.")
@click.option(
    "--tune",
    type=click.Choice(NETWORKS),
    help="Which network of the --from model. Default: strong for handwriting, else fast.",
)
@click.option("--spec", metavar="VGSL", help="The layers of a new network.")
@click.option("--learning-rate", type=float, help="Default: by the layers; 0.001 with --from.")
@click.option(
    "--makefile",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_makefile,
    help="Print the path of the rules that a Makefile includes, and stop.",
)
def train(name: str, inputs: tuple[Path, ...], engine: str, folder: Path, **options: Any) -> None:
    """Train NAME.traineddata from fonts, scans or glyph images, and report on it.

    An INPUT is an image with a .box file, a .gt.txt transcript or a PAGE or ALTO file beside it, a
    folder of those, or a folder of glyph images, such as INPUT/A/1.png.
    """
    from tqdm import tqdm

    from ocrtool.train.api import train_model

    if engine == "network":
        warn_unused("with --engine network", "max_configs")
    with tqdm(disable=None, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        told = {"checking the samples", "sampling", "done"}
        is_logged = engine in ("network", AUTO)  # its stages are worth keeping

        def show(stage: str, done: int, total: int) -> None:
            if is_logged and stage not in told:
                told.add(stage)
                with tqdm.external_write_mode():
                    say(stage)
            if not bar.disable:
                bar.total, bar.n = total, done
                bar.set_description(stage if len(stage) < _LONGEST_LABEL else "training")
            elif not is_logged and stage.startswith("training"):
                say(f"{stage}…")  # only now, so that in a log an error in the input is one line

        report = train_model(
            name, inputs, engine=engine, output_dir=folder, progress=show, **options
        )
    click.echo(str(report).encode(errors="backslashreplace"))
