"""Serving the editor on 127.0.0.1, to the one user who has its address."""

import hmac
import logging
import os
import secrets
import socket

from flask import Flask, Response, abort, request
from werkzeug.serving import BaseWSGIServer, make_server

from ocrtool.editor.routes import routes
from ocrtool.editor.workspace import Workspace
from ocrtool.errors import InputError

_HOST = "127.0.0.1"
_PORTS = range(20000, 30000)  # below those that systems hand out
_LARGEST_REQUEST = 64 << 20  # bytes
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def listen(workspace: Workspace, port: int) -> tuple[BaseWSGIServer, str]:
    """A server that is yet to be run, and its address. Port 0 is any that is free."""
    try:
        listener = socket.create_server((_HOST, port)) if port else _usual_port(workspace)
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port {port}: {cause}; choose another, or leave it out") from error
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # it would print every request
    with listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        app = _application(workspace, token, port)
        server = make_server(_HOST, port, app, threaded=True, fd=listener.fileno())
    return server, f"http://{_HOST}:{port}/{token}/"


def _usual_port(workspace: Workspace) -> socket.socket:
    """The same for the same images if it is free, since a browser remembers things by the port."""
    try:
        return socket.create_server((_HOST, _PORTS[int(workspace.id, 16) % len(_PORTS)]))
    except OSError:
        return socket.create_server((_HOST, 0))


def _application(workspace: Workspace, token: str, port: int) -> Flask:
    """The token leads every path. A cookie would be sent to this machine's other ports too."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST
    app.register_blueprint(routes(workspace), url_prefix=f"/{token}")
    hosts = {name if port == 80 else f"{name}:{port}" for name in (_HOST, "localhost")}

    @app.before_request
    def admit() -> None:
        host, given = request.headers.get("Host"), request.path.split("/")[1]
        own = f"http://{host}"
        if not (
            host in hosts  # another site may have pointed its own name at this machine
            and request.headers.get("Origin", own) == own
            and hmac.compare_digest(given.encode(errors="replace"), token.encode())
        ):
            abort(403, "Open the whole address that 'ocrtool edit' printed.")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    return app
