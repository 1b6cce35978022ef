"""Where messages go. An address may hold a password, so none is ever shown, logged or stored."""

import hashlib
import logging
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import saved_folder
from greenshoots.data.support.legible import legible
from greenshoots.data.support.text import read_text

VARIABLE = "GREENSHOOTS_NOTIFY"
ADDRESS_FILE = "notify.txt"


@dataclass(frozen=True)
class Channel:
    """One address, known to readers by its `name`: its kind, and its place in the list."""

    name: str
    address: str = field(repr=False)
    service: Any = field(repr=False)

    def mark(self, message_id: str) -> str:
        """What is kept to say that it has had this message."""
        return hashlib.sha256(f"{message_id}\n{self.address}".encode()).hexdigest()[:16]

    def send(self, title: str, body: str, attachment: Path | None = None) -> bool:
        """Whether the message was taken. It goes as plain text."""
        import apprise

        sender, text = apprise.Apprise(self.service), "\n".join(map(legible, body.split("\n")))
        attach = str(attachment) if attachment and self.service.attachment_support else None
        return bool(sender.notify(text, legible(title), body_format=apprise.NotifyFormat.TEXT, attach=attach))


def _kept_addresses() -> list[str]:
    path = saved_folder().parent / ADDRESS_FILE
    if not path.is_file():
        return []
    if os.name == "posix" and path.stat().st_mode & 0o077:
        raise MonitorError(path, " holds secrets, and others can read it. Make it private, as chmod 600 does.")
    return [line.strip() for line in read_text(path).splitlines() if line.strip() and not line.lstrip().startswith("#")]


def channels(given: Sequence[str] = ()) -> list[Channel]:
    """Those that are `given`; or else those in the environment; or else those in the private file."""
    addresses = list(given) or re.split(r"[\s,]+(?=[\w+]+://)", os.environ.get(VARIABLE, "").strip())
    if not (addresses := list(filter(None, addresses)) or _kept_addresses()):
        return []
    import apprise  # slow to import

    logging.getLogger("apprise").disabled = True  # it quotes addresses
    found = []
    for number, address in enumerate(dict.fromkeys(addresses), start=1):
        if not (service := apprise.Apprise.instantiate(address)):
            raise MonitorError(
                f"Address number {number} is none that Apprise knows. "
                "Write it like mailtos://user:password@example.org or json://host/path."
            )
        found.append(Channel(f"{service.service_name} (address {number})", address, service))
    return found
