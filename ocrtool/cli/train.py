"""`ocrtool train`."""

from pathlib import Path

import click

from ocrtool.cli.options import warn_unused
from ocrtool.cli.training_tools import PATH, max_configs_option, say
from ocrtool.train import ENGINES, OLD_NAME
from ocrtool.train.network import DEFAULT_MINUTES

_EXAMPLES = """\b
Examples:
  ocrtool train mine --font MyFont.ttf
  ocrtool train greek --font 'DejaVu Serif' --text greek.txt
  ocrtool train ell --langdata ell --font-list fonts.txt
  ocrtool train plates sheets/
  ocrtool train meter digits/ --engine template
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
    type=click.Choice((*ENGINES, OLD_NAME)),
    metavar=f"[{'|'.join(ENGINES)}]",
    default="classic",
    help="classic (default; also called shape) suits fonts and handwritten characters; template, "
    "one fixed typeface; network, worn print and joined scripts.",
)
@click.option("--bootstrap", metavar="MODEL", help="Let this model label images without labels.")
@click.option("-o", "folder", type=PATH, default=".", metavar="DIR", help="The folder to write to.")
@max_configs_option
@click.option(
    "--minutes", type=float, help=f"Train a network this long. Default: {DEFAULT_MINUTES:g}."
)
@click.option("--lines", type=int, help="Train a network on this many lines, repeats included.")
@click.option("--spec", metavar="VGSL", help="The layers of a new network.")
@click.option("--learning-rate", type=float, help="Default: 0.003, or 0.001 with --from.")
@click.option(
    "--makefile",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_makefile,
    help="Print the path of the rules that a Makefile includes, and stop.",
)
def train(
    name: str,
    inputs: tuple[Path, ...],
    fonts: tuple[str, ...],
    font_list: Path | None,
    langdata: Path | None,
    text: Path | None,
    words: Path | None,
    base: str | None,
    engine: str,
    bootstrap: str | None,
    folder: Path,
    max_configs: int,
    minutes: float | None,
    lines: int | None,
    spec: str | None,
    learning_rate: float | None,
) -> None:
    """Train NAME.traineddata from fonts, scans or glyph images, and report on it.

    An INPUT is an image with a .box file or a .gt.txt transcript beside it, a folder of those, or
    a folder of glyph images, such as INPUT/A/1.png.
    """
    from tqdm import tqdm

    from ocrtool.train.api import train_model

    if engine == "network":
        warn_unused("with --engine network", "max_configs")
    with tqdm(disable=None, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        told = {"checking the samples", "done"}

        def show(stage: str, done: int, total: int) -> None:
            if engine == "network" and stage not in told:  # its stages are a log, worth keeping
                told.add(stage)
                with tqdm.external_write_mode():
                    say(stage)
            if not bar.disable:
                bar.total, bar.n = total, done
                bar.set_description(stage if len(stage) < _LONGEST_LABEL else "training")
            elif engine != "network" and stage.startswith("training"):
                say(f"{stage}…")  # only now, so that in a log an error in the input is one line

        report = train_model(
            name, inputs, fonts=fonts, text=text, words=words, base=base, output_dir=folder,
            engine=engine, bootstrap=bootstrap, max_configs=max_configs, progress=show,
            font_list=font_list, langdata=langdata,
            spec=spec, minutes=minutes, lines=lines, learning_rate=learning_rate,
        )  # fmt: skip
    click.echo(str(report).encode(errors="backslashreplace"))
