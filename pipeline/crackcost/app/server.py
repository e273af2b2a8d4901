"""The server: on the loopback address alone, until it is stopped."""

import logging
import os
import secrets
import socket
import threading
import webbrowser
from pathlib import Path

import waitress

from crackcost.app.guards import LOOPBACK, upload_limit_bytes
from crackcost.app.places import Workspace
from crackcost.app.runs import resume_all
from crackcost.app.site import create_site
from crackcost.commands.language import say
from crackcost.errors import Fault, InputError
from crackcost.messages import Message, cause_of

# The browser keeps what was typed into an inspection form under the page's port, so it is the same if it can be.
_USUAL_PORT = 8471
_THREADS = 8


def serve(folder: Path, port: int | None, opens_browser: bool, lang: str) -> None:
    workspace, listener, token = Workspace.at(folder), _listener(port), secrets.token_urlsafe(32)
    port = listener.getsockname()[1]
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        create_site(workspace, port, token, lang),
        sockets=[listener],
        threads=_THREADS,
        max_request_body_size=upload_limit_bytes(),
        ident="crackcost",
    )
    address = f"http://{LOOPBACK}:{port}/?token={token}"
    print(say("app_address", address=address, folder=workspace.folder), flush=True)
    threading.Thread(target=resume_all, args=[workspace], daemon=True).start()
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    server.run()


def _listener(port: int | None) -> socket.socket:
    listener = socket.socket()
    # On Windows, reuse would let another program take the port from us.
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR if os.name == "posix" else _exclusive_use(), 1)
    try:
        listener.bind((LOOPBACK, _USUAL_PORT if port is None else port))
        listener.listen()
    except OSError as error:
        listener.close()
        if port is None:
            return _listener(0)
        raise InputError(Fault("--port", Message("port_taken", cause=cause_of(error)), value=str(port))) from None
    return listener


def _exclusive_use() -> int:
    return int(getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR))
