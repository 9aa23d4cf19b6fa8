"""`ocrtool serve`."""

import os
import sys
import tempfile
from pathlib import Path

import click

from ocrtool.errors import InputError

_EXAMPLES = """\b
Example:
  export OCRTOOL_SERVER=~/.ocrtool.sock
  ocrtool serve &
  for f in *.png; do ocrtool recognize "$f" "$f"; done
"""


@click.command(epilog=_EXAMPLES)
@click.option(
    "--socket",
    "path",
    type=click.Path(path_type=Path, readable=False),
    envvar="OCRTOOL_SERVER",
    help="Where to listen. [default: $OCRTOOL_SERVER, or else in the user's runtime folder]",
)
def serve(path: Path | None) -> None:
    """Keep models loaded, for loops that read one image at a time.

    Where OCRTOOL_SERVER names the socket, 'ocrtool recognize' and the tesseract shim hand their
    work to this server, with the same results. The socket's path is printed once it listens.
    """
    if sys.platform == "win32":
        raise InputError("serve needs Unix sockets and fork, which Windows lacks")
    else:  # noqa: RET506  (for the type checker)
        from ocrtool.cli.server.loop import Server, listening

        folder = os.environ.get("XDG_RUNTIME_DIR") or tempfile.gettempdir()
        path = path or Path(folder, f"ocrtool-{os.geteuid()}.sock")
        with listening(path) as listener:
            server = Server(listener)
            click.echo(path.absolute())
            server.run()
