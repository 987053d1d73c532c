"""Which redirects are followed, and where a mirror's login may go.

URLs are parsed by urllib3, which also makes the connection, so both see the same host.
"""

import ipaddress
import socket

from requests.adapters import HTTPAdapter
from urllib3 import HTTPConnectionPool, HTTPSConnectionPool
from urllib3.connection import HTTPConnection
from urllib3.util import Url

from sortedl1.signals.physionet.errors import RemoteError

_PORTS = {"http": 80, "https": 443}
_LOCAL_NAMES = (".localhost", ".local", ".internal", ".lan", ".home.arpa")


def reason_to_refuse(origin: Url, target: Url) -> str | None:
    """Say what is wrong with a redirect's target, or return None if it may be followed."""
    if target.scheme not in _PORTS or not target.host:
        return "something other than a web address"
    if origin.scheme == "https" and target.scheme == "http":
        return "an unencrypted address"
    if must_be_public(origin, target) and not all(_public_flags(target)):
        return "a private address"
    return None


def must_be_public(origin: Url, target: Url) -> bool:
    """Whether a redirect leaves a public host. One on a private network may point within it."""
    return origin.host != target.host and any(_public_flags(origin))


def shares_login(mirror: Url, target: Url) -> bool:
    """Whether `target` is the mirror's own server; a move from http to https stays on it."""
    ours, theirs = ((url.scheme, url.port or _PORTS[url.scheme or ""]) for url in (mirror, target))
    upgraded = (ours, theirs) == (("http", 80), ("https", 443))
    return mirror.host == target.host and (ours == theirs or upgraded)


def is_public(address: str) -> bool:
    """Whether an IP address is on the open internet."""
    ip = ipaddress.ip_address(address)
    if isinstance(ip, ipaddress.IPv6Address):
        translated = ip in ipaddress.ip_network("64:ff9b::/96")
        inner = ipaddress.IPv4Address(ip.packed[-4:]) if translated else None
        ip = ip.ipv4_mapped or ip.sixtofour or inner or ip
    return ip.is_global and not ip.is_multicast


def addresses(host: str) -> list[str]:
    """Return a host's IP addresses; none if they cannot be looked up."""
    try:
        return [str(found[4][0]) for found in socket.getaddrinfo(host, None)]
    except (OSError, UnicodeError):
        return []


def _public_flags(url: Url) -> list[bool]:
    host = (url.host or "").strip("[]").rstrip(".")
    # Behind a proxy, names may resolve only there, and then the name is all there is to go by.
    by_name = "." in host and not host.endswith(_LOCAL_NAMES)
    return [is_public(address) for address in addresses(host)] or [by_name]


class _PublicConnection(HTTPConnection):
    def connect(self) -> None:
        super().connect()
        if not is_public(self.sock.getpeername()[0]):
            self.close()
            raise RemoteError("A redirect led to a private address, and was not followed.")


class _PublicPool(HTTPConnectionPool):
    ConnectionCls = _PublicConnection


def public_only_adapter() -> HTTPAdapter:
    """Return an adapter that sends nothing to a private address.

    A name may resolve one way when it is checked and another when it is used. Over https the
    certificate reveals that; over http only the connected socket does.
    """
    adapter = HTTPAdapter()
    adapter.poolmanager.pool_classes_by_scheme = {"http": _PublicPool, "https": HTTPSConnectionPool}
    return adapter
