"""`ocrtool edit`."""

from pathlib import Path

import click

from ocrtool.cli.training_tools import PATH, say


@click.command()
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="IMAGE|FOLDER...")
@click.option(
    "-l", "--lang", default="eng", metavar="MODEL", help="Proposes boxes and text. Default: eng."
)
@click.option("--psm", type=click.IntRange(3, 13), metavar="N", help="As for 'recognize'.")
@click.option("--oem", type=click.IntRange(0, 3), metavar="N", help="As for 'recognize'.")
@click.option("--tessdata-dir", type=PATH, metavar="DIR", help="Look for models in this folder.")
@click.option("-o", "folder", type=PATH, default=".", metavar="DIR", help="Write new models here.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: a free one."
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def edit(
    inputs: tuple[Path, ...],
    lang: str,
    psm: int | None,
    oem: int | None,
    tessdata_dir: Path | None,
    folder: Path,
    port: int,
    no_browser: bool,
) -> None:
    """Correct boxes and transcripts in the browser, and train a model from them.

    Each edit is saved at once, to the .box, .gt.txt, PAGE or ALTO file beside its image. What the
    model proposes is saved there only when you accept it. Ctrl-C ends the editor.
    """
    import threading
    import webbrowser
    from contextlib import closing

    from ocrtool.editor.model import Model
    from ocrtool.editor.server import listen
    from ocrtool.editor.workspace import Workspace

    with closing(Workspace(inputs, Model(lang, tessdata_dir, psm, oem), folder)) as workspace:
        server, address = listen(workspace, port)
        click.echo(address)
        say("Edits are saved as you make them. Ctrl-C ends the editor.")
        if not no_browser:  # a text browser would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()
