"""Serving the dashboard with waitress."""

import re
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

import waitress

from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import cache_folder
from greenshoots.model.runtime.pruning import prune

from .access import Access
from .app import create_app
from .drawing import warm_up
from .log import open_log

_USUAL_PORTS = range(8050, 8070)
_THREADS = 64  # more than may wait for the queue and for downloads together, so /healthz always finds one
_CONNECTIONS = 480  # a browser keeps up to six, and Windows can watch 512


def listen(host: str, port: int | None) -> socket.socket:
    """A socket on `port`, or on the first of the usual ports that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in _USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((host, candidate), family=family)
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (while")[0]
    raise MonitorError(f"Cannot listen on {host} port {candidate}: {cause}. Choose another --port or --host.")


def run(
    monitors: Sequence[str],
    access: Access,
    port: int | None,
    prefix: str,
    log: Path | None,
    *,
    open_browser: bool,
    watch: bool = False,
) -> None:
    """Serve the monitors until interrupted. With no `port`, it takes the first of the usual ones that is free."""
    if not re.fullmatch(r"[\w/-]*", prefix, re.ASCII):
        raise MonitorError(f"The prefix '{prefix}' is not a plain path. Write it like /cycle.")
    host, prefix = access.host, f"/{prefix.strip('/')}".rstrip("/")
    open_log(log)
    prune(cache_folder())
    workspace = Workspace(monitors, processes=True)
    listener = listen(host, port)
    threading.Thread(target=warm_up, args=[workspace], daemon=True).start()
    if watch:
        from greenshoots.dashboard.watching.rounds import watch_beside  # the sources are slow to import

        watch_beside(workspace)
    app = create_app(workspace, access, prefix)
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{prefix}/"
    print(f"Greenshoots is at {address}  Press Ctrl-C to stop.", file=sys.stderr, flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        waitress.serve(
            app.server,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            channel_request_lookahead=1,  # so that a waiting download learns that its client has left
            url_prefix=prefix,
            clear_untrusted_proxy_headers=False,
            ident="",
            _quiet=True,
        )
    finally:
        workspace.background.stop()
