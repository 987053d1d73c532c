"""A page's link: which settings it carries, who can open it, its QR code, and its frame."""

import ipaddress
import socket
from collections.abc import Collection, Mapping
from urllib.parse import urlencode, urlsplit

import psutil
import segno

from dashboard.kit.html import tag
from dashboard.kit.live.access import host_name, is_local_name
from dashboard.kit.settings import PAGE_PREFIX
from dashboard.lecture.parameters import NAMES

# `from` offers a way back to the visitor's own work, which whoever opens the link does not have.
LEFT_OUT = {*NAMES, "from"}
# Bridges to containers and virtual machines, and tunnels, do not lead to the room.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "bridge", "tun", "utun")


def own_settings(values: Mapping[str, str], read: Collection[str]) -> dict[str, str]:
    """Return those of `values` that a page has `read`, and any others under its own prefix.

    The others belong to its other tabs, which a lecturer may have prepared too.
    """
    prefixes = tuple(found[0] for name in read if (found := PAGE_PREFIX.match(name)))
    return {
        name: text
        for name, text in values.items()
        if name not in LEFT_OUT and (name in read or name.startswith(prefixes))
    }


def link(page: str, settings: Mapping[str, str], host: str | None = None) -> str:
    """Return the address `page` with `settings` as its whole query, on another `host` if given."""
    parts = urlsplit(page)
    name = host or parts.hostname or ""
    # Built afresh, so that a login in the lecturer's address is never put on the screen.
    place = (f"[{name}]" if ":" in name else name) + (f":{parts.port}" if parts.port else "")
    return parts._replace(netloc=place, query=urlencode(settings, safe=","), fragment="").geturl()


def embed_snippet(address: str, title: str) -> str:
    """Return the HTML that shows the page at `address` inside another."""
    size = "width: 100%; aspect-ratio: 16 / 9; min-height: 560px; border: 0"
    return str(tag("iframe", src=address, title=title, style=size, allow="fullscreen"))


def is_local(address: str) -> bool:
    """Whether a web address leads, on every computer, to that computer itself."""
    return is_local_name(host_name(address))


def network_hosts(listening: str | None) -> list[str]:
    """Return the addresses, likeliest first, at which others reach a server `listening` there."""
    if listening not in (None, "", "0.0.0.0", "::"):
        return []
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), ipaddress.ip_address(item.address))
        for name, items in psutil.net_if_addrs().items()
        for item in items
        if name in working and item.family == socket.AF_INET
    ]
    found.sort(key=lambda pair: pair[0])
    return [str(host) for _, host in found if not (host.is_loopback or host.is_link_local)]


def qr_code(text: str) -> str | None:
    """Return the QR code as the address of an SVG image, or None if no code holds so much."""
    try:
        # The least correction gives the largest squares, which is what the back row needs.
        code = segno.make_qr(text, error="L")
    except segno.DataOverflowError:
        return None
    return code.svg_data_uri(light="white", omitsize=True)
