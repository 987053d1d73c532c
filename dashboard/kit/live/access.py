"""The `Host` names that the server answers to, and the origins that may open the drag's socket."""

import ipaddress
import logging
import socket
from contextlib import suppress
from functools import lru_cache
from urllib.parse import urlsplit

import psutil
import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_HOW_TO_LIST = (
    "If that name is this server's, start it with `sortedl1 --allow-host {name}`, "
    "or add the name to STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS."
)


@lru_cache(maxsize=256)
def warn_once(message: str) -> None:
    """Log a warning, but not again each time that a browser retries."""
    logging.getLogger(__name__).warning(message)


def host_name(address: str) -> str:
    """Return the name in a URL or a `Host` header, in lower case; "" if it has none."""
    with suppress(ValueError):
        name = urlsplit(address if "://" in address else f"//{address}").hostname or ""
        if name.isprintable():
            return name.rstrip(".")
    return ""


def is_local_name(name: str) -> bool:
    """Whether a name leads, on every computer, to that computer itself."""
    try:
        number = ipaddress.ip_address(name)
    except ValueError:
        return name.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified


def _is_listed(name: str) -> bool:
    addresses = [
        *st.get_option("server.corsAllowedOrigins"),
        st.get_option("browser.serverAddress"),
    ]
    return bool(name) and name in {host_name(address.strip()) for address in addresses}


def _matches_allowed_hosts(name: str) -> bool:
    patterns = [host.strip().lower().rstrip(".") for host in st.get_option("server.allowedHosts")]
    return any(
        pattern in ("*", name) or (pattern.startswith("*.") and name.endswith(pattern[1:]))
        for pattern in patterns
    )


def _is_own_address(name: str) -> bool:
    return any(
        item.family == socket.AF_INET and item.address == name
        for items in psutil.net_if_addrs().values()
        for item in items
    )


def origin_refusal(headers: Headers) -> str | None:
    """Say why a page may not open the drag's socket, if it may not.

    Like Streamlit's own socket, this compares names and ignores ports, which proxies drop.
    Unlike it, it asks no outside service for the machine's public address.
    """
    origin = headers.get("origin", "")
    name = host_name(origin) if "://" in origin else ""
    if not name:
        return "Refused the socket for drags: the request names no origin."
    if (
        name == host_name(headers.get("host", ""))
        or is_local_name(name)
        or _is_listed(name)
        or not st.get_option("server.enableCORS")
        or _is_own_address(name)
    ):
        return None
    return f"Refused the socket for drags from a page at {name}. {_HOW_TO_LIST.format(name=name)}"


def _browser_used_https(scope: Scope, headers: Headers, name: str) -> bool:
    """Whether a proxy took the request over TLS, for which it needs the name's certificate.

    A script can set neither header, whereas it can set `X-Forwarded-Proto`.
    """
    if scope["type"] == "websocket":
        origin = headers.get("origin", "")
        return origin.startswith("https://") and host_name(origin) == name
    return "sec-fetch-site" in headers  # browsers send it only over HTTPS and to local names


def _host_refusal(scope: Scope) -> str | None:
    listening = st.get_option("server.address") or "0.0.0.0"
    if listening in ("0.0.0.0", "::") or not is_local_name(listening):
        return None
    headers = Headers(scope=scope)
    if "host" not in headers:  # no browser leaves it out; a proxy's health check may
        return None
    name = host_name(headers["host"])
    if not name:
        return "Refused a request whose Host header is not a name."
    if (
        is_local_name(name)
        or _is_listed(name)
        or _matches_allowed_hosts(name)
        or _browser_used_https(scope, headers, name)
    ):
        return None
    return (
        f"Refused a request for {name}: this server answers only to local names, such as "
        f"localhost. {_HOW_TO_LIST.format(name=name)}"
    )


class LocalHostsOnly:
    """Middleware that guards a server on loopback, and both its sockets, from DNS rebinding.

    Without it, any website could point its own name at 127.0.0.1 and use the server.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] != "lifespan" and (refusal := _host_refusal(scope)):
            warn_once(refusal)
            is_http = scope["type"] == "http"
            answer = PlainTextResponse(refusal, 403) if is_http else WebSocketClose(1008)
        await answer(scope, receive, send)
