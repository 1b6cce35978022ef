"""The way out of an office network: its certificates and its proxy, and what to say when either is in the way."""

import html
import re
import ssl
from collections.abc import Mapping
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter

_PROXY_LOGIN = (
    "Your proxy asks for a user name and password (HTTP 407). Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT."
)
# In a page's title.
_BOT_CHECK = re.compile(r"just a moment|um momento|attention required.*cloudflare", re.IGNORECASE)
_BLOCKED = re.compile(r"denied|block|forbidden|\b(sign|log)[ -]?[io]n\b|proxy|filter|firewall", re.IGNORECASE)


class _SystemTrust(HTTPAdapter):
    """Trusts the operating system's certificate authorities, beside those that requests knows."""

    def init_poolmanager(self, *arguments: Any, **options: Any) -> None:
        super().init_poolmanager(*arguments, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        return super().proxy_manager_for(proxy, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))


def new_session() -> requests.Session:
    """A session that works behind a proxy which signs with the office's own certificate authority."""
    session = requests.Session()
    session.mount("https://", _SystemTrust())
    return session


def obstacle_in_error(error: OSError, publisher: str) -> str | None:
    """The cause and the fix, if a certificate or a proxy stopped the request. A proxy's password is never quoted."""
    said = str(error)
    if re.search(r"suitable TLS CA|NO_CERTIFICATE_OR_CRL", said):
        return "REQUESTS_CA_BUNDLE does not name a file of certificates. Correct it or unset it."
    if isinstance(error, requests.exceptions.SSLError) and "cert" in said.lower():
        detail = re.search(r"certificate verify failed: ([\w -]+)", said)
        return (
            f"The certificate shown for {publisher} is not trusted{f' ({detail[1].strip()})' if detail else ''}. "
            "If your network inspects traffic, have its certificate authority put in the system's store, "
            "or name its file in REQUESTS_CA_BUNDLE."
        )
    if isinstance(error, requests.exceptions.ProxyError):
        refusal = re.search(r"Tunnel connection failed: (\d+)", said)
        if not refusal:
            return "Your proxy could not be reached. Check HTTPS_PROXY, or the system's proxy settings."
        if refusal[1] == "407":
            return _PROXY_LOGIN
        if int(refusal[1]) < 500:
            return f"Your proxy refuses to connect to {publisher} (HTTP {refusal[1]}). Ask for it to be allowed."
    return None


def is_page(text: str) -> bool:
    """Whether a reply is a web page, with which no service answers data."""
    return bool(re.match(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|meta|script)", text, re.IGNORECASE))


def is_bot_check(headers: Mapping[str, str], text: str) -> bool:
    """Whether the publisher's own guard against scripts has answered. It comes under several statuses."""
    return headers.get("cf-mitigated") == "challenge" or (is_page(text) and bool(_BOT_CHECK.search(_title(text))))


def obstacle_in_reply(status: int, text: str, publisher: str, host: str) -> str | None:
    """The cause and the fix, if the reply is a proxy's or a filter's. A page that refuses nothing may be anyone's."""
    if status == 407:
        return _PROXY_LOGIN
    refuses = status in (401, 403) or (status == 200 and _BLOCKED.search(_title(text)))
    if not (300 <= status < 400 or status in (451, 511) or (is_page(text) and refuses)):
        return None
    return (
        f"A web page came in place of data from {publisher} ({described(status, text)}), so a filter, a proxy or a "
        f"sign-in page is blocking it. Ask for {host} to be allowed."
    )


def described(status: int, page: str) -> str:
    """A page's status, and its title if it has one."""
    return f"HTTP {status}" + (f', "{title}"' if (title := _title(page)) else "")


def _title(page: str) -> str:
    title = re.search(r"<title[^>]*>([^<]+)", page[:10_000], re.IGNORECASE)
    return one_line(html.unescape(title[1]))[:80] if title else ""


def one_line(text: str) -> str:
    """A stranger's text without line breaks or a terminal's control codes."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()
