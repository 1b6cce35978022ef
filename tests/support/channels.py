"""A mail server and a webhook on loopback."""

import email.policy
import json
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from aiosmtpd.controller import Controller

SECRET = "s3cret-word"


class Inboxes:
    def __init__(self):
        self.mails, self.posts, self.is_down = [], [], False

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextmanager
def listening():
    """The inboxes, with the `mail` and `hook` addresses. Only the webhook can be down."""
    inboxes = Inboxes()

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            inboxes.posts += [body] * (not inboxes.is_down)
            self.send_response(500 if inboxes.is_down else 200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    mail, hook = Controller(inboxes, hostname="127.0.0.1", port=port), HTTPServer(("127.0.0.1", 0), Hook)
    inboxes.mail = f"mailto://127.0.0.1:{port}?from=monitor@example.org&to=board@example.org"
    inboxes.hook = f"json://127.0.0.1:{hook.server_port}/{SECRET}"
    mail.start()
    threading.Thread(target=hook.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield inboxes
    finally:
        mail.stop()
        hook.shutdown()
        hook.server_close()
