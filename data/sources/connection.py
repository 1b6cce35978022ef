"""The way out of an office network: its certificates and its proxy, and what to say when either is in the way."""

import html
import re
import ssl
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter

_PROXY_LOGIN = (
    "Your proxy asks for a user name and password (HTTP 407). Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT."
)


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


def obstacle_in_reply(status: int, text: str, publisher: str, host: str) -> str | None:
    """The cause and the fix, if the reply is a proxy's or a filter's. No service answers data with a web page."""
    if status == 407:
        return _PROXY_LOGIN
    is_page = re.match(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|meta|script)", text, re.IGNORECASE)
    if not (300 <= status < 400 or status in (451, 511) or (is_page and status in (200, 401, 403))):
        return None
    title = re.search(r"<title[^>]*>([^<]+)", text[:10_000], re.IGNORECASE)
    called = f', "{one_line(html.unescape(title[1]))[:80]}"' if title else ""
    return (
        f"A web page came in place of data from {publisher} (HTTP {status}{called}), so a filter, a proxy or a "
        f"sign-in page is blocking it. Ask for {host} to be allowed."
    )


def one_line(text: str) -> str:
    """A stranger's text without line breaks or a terminal's control codes."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()
