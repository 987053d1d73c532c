"""`sortedl1` alone: serve the dashboard and open it in the browser."""

import argparse
import os
import re
import socket
import threading
import time
import webbrowser

from sortedl1._utils.checks import whole_number
from sortedl1.api import warm_up
from sortedl1.errors import InputError
from sortedl1.runtime.memory import limit_malloc_arenas, memory_limit
from sortedl1.runtime.paths import DASHBOARD

_PORTS = range(8501, 8601)
_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        help="the dashboard's port (default: STREAMLIT_SERVER_PORT, or else 8501 or the next free)",
    )
    parser.add_argument(
        "--address",
        help="where to listen; 0.0.0.0 serves the network "
        "(default: STREAMLIT_SERVER_ADDRESS, or else this computer only)",
    )
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a name by which visitors reach the dashboard through a proxy; repeat it for more",
    )
    # argparse takes a flag's first letters for the flag, unless another begins with them too.
    parser.add_argument("--a", dest="address", help=argparse.SUPPRESS)
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    limit_malloc_arenas()
    from streamlit.web import cli as streamlit_cli  # slow, and of no use to the other commands

    memory_limit()  # so that a bad setting is refused here, and not on every page
    address = arguments.address
    if address is None:
        address = os.environ.get("STREAMLIT_SERVER_ADDRESS") or "127.0.0.1"
    origins = _allowed_origins(arguments.allow_host)
    port = _free_port(address, _wanted_port(arguments.port))
    host = _EVERY_INTERFACE.get(address, address)
    threading.Thread(target=warm_up, daemon=True).start()
    if not arguments.no_browser:
        threading.Thread(target=_open_when_ready, args=(host, port), daemon=True).start()
    # Flags override the user's own Streamlit settings. Headless, it asks no questions; given a
    # browser address, it does not call out to learn its public one.
    flags = {
        "server.address": address,
        "server.port": port,
        "server.headless": "true",
        "browser.serverAddress": host,
        "browser.gatherUsageStats": "false",
    }
    options = [f"--{name}={value}" for name, value in flags.items()]
    options += [f"--server.corsAllowedOrigins={origin}" for origin in origins]
    streamlit_cli.main(["run", str(DASHBOARD / "server.py"), *options], standalone_mode=False)
    return 0


def _allowed_origins(names: list[str]) -> list[str]:
    """Both sockets and the check of `Host` read their names from this one option of Streamlit's."""
    for name in names:
        if not re.fullmatch(r"(https?://)?([\w.-]+|\[[\da-fA-F:]+\])(:\d+)?/?", name):
            raise InputError(f"--allow-host takes one name, such as lab.example.org, not {name!r}.")
    return (
        [*os.environ.get("STREAMLIT_SERVER_CORS_ALLOWED_ORIGINS", "").split(), *names]
        if names
        else []
    )


def _wanted_port(flag: int | None) -> int | None:
    if flag is not None:
        return whole_number(flag, "--port", 1, 65535)
    if text := os.environ.get("STREAMLIT_SERVER_PORT", "").strip():
        number = int(text) if text.isdecimal() else text
        return whole_number(number, "STREAMLIT_SERVER_PORT", 1, 65535)
    return None


def _free_port(address: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    ports = _PORTS if wanted is None else [wanted]
    for port in ports:
        try:
            socket.create_server((address, port), family=family).close()
        except OSError as error:
            reason = error.strerror
        else:
            return port
    raise InputError(
        f"Cannot listen on {address}, port {ports[0]}: {reason}. Try another --port or --address."
    )


def _open_when_ready(host: str, port: int) -> None:
    for _ in range(600):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}")
            return
