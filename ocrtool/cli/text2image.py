"""`ocrtool text2image`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ocrtool.cli.options import Command, warn_unused
from ocrtool.cli.training_tools import PATH, say, warn, without_effect
from ocrtool.support.wording import counted


def _switch(flag: str, name: str, default: bool, meaning: str) -> Callable[[Command], Command]:
    """As in Tesseract, both `--flag` and `--flag=false` are understood."""
    return click.option(
        flag, name, type=bool, is_flag=False, flag_value=True, default=default,
        show_default=True, metavar="[=BOOL]", help=meaning,
    )  # fmt: skip


def _number(
    flag: str, name: str, default: float, bounds: tuple[int, int], meaning: str
) -> Callable[[Command], Command]:
    kind = click.FloatRange(*bounds) if isinstance(default, float) else click.IntRange(*bounds)
    return click.option(
        flag, name, type=kind, default=default, show_default=True, metavar="N", help=meaning
    )


@click.command()
@click.option("--text", type=PATH, help="The text to draw.")
@click.option("--outputbase", metavar="BASE", help="Write BASE.tif and BASE.box.")
@click.option("--font", metavar="FILE|NAME", help="A font file, or a name such as 'Lato Bold'.")
@click.option("--fonts_dir", type=PATH, multiple=True, help="Look for names here alone.")
@_switch("--list_available_fonts", "list_fonts", False, "List the names of fonts, and stop.")
@_number("--ptsize", "points", 12.0, (1, 1000), "The size in points.")
@_number("--resolution", "dpi", 300, (1, 10000), "Pixels to the inch.")
@_number("--xsize", "width", 3600, (1, 32767), "The width of a page.")
@_number("--ysize", "height", 4800, (1, 32767), "Its height; the last page ends with the text.")
@_number("--margin", "margin", 100, (0, 32767), "Pixels round the text.")
@_number("--leading", "leading", 12, (0, 32767), "Pixels between lines.")
@_number("--char_spacing", "spacing", 0.0, (0, 100), "Ems between characters.")
@_number("--max_pages", "max_pages", 0, (0, 1000000), "Stop after this many pages; 0 for all.")
@_number("--exposure", "exposure", 0, (-5, 5), "Below 0 is lighter, above is darker.")
@_number("--seed", "seed", 0, (0, 2**32), "Chooses the blur, noise and angle.")
@_switch("--degrade_image", "degrade", True, "Blur, noise and uneven inking, as in a scan.")
@_switch("--rotate_image", "rotate", True, "Turn a degraded page slightly.")
@_switch("--ligatures", "ligatures", False, "Draw ff, fi, fl, ffi and ffl as single symbols.")
@without_effect("--fontconfig_tmpdir", "--strip_unrenderable_words")
def text2image(
    text: Path | None,
    outputbase: str | None,
    font: str | None,
    fonts_dir: tuple[Path, ...],
    list_fonts: bool,
    max_pages: int,
    **style: Any,
) -> None:
    """Draw text in a font, as a TIFF file with an exact box round each character."""
    from ocrtool.train.render import fonts
    from ocrtool.train.render.pages import Style
    from ocrtool.train.samples import sheets

    if list_fonts:
        warn_unused("with --list_available_fonts", "text", "outputbase", "font", *style)
        for name in sorted({face.name for face in fonts.installed_faces(fonts_dir)}):
            click.echo(name)
        return
    if text is None or not outputbase or not font:
        raise click.UsageError("--text, --outputbase and --font are all needed.")
    if not style["degrade"]:
        warn_unused("with --degrade_image=false", "seed", *["rotate"] * style["rotate"])
    face = fonts.find_font(font, fonts_dir)
    entries = sheets.text2image(text, outputbase, face, Style(**style), max_pages, warn)
    glyphs = counted(sum(not entry.is_gap for entry in entries), "character")
    say(f"{outputbase}.tif: {glyphs} of {face.name} on {counted(entries[-1].page + 1, 'page')}")
