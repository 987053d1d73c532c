"""A visitor with no browser: it opens a Streamlit session, and then the stage's socket."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from dashboard.kit.live.frame_encoding import Decoder
from tests.support.browser import PATIENCE


@dataclass
class Hand:
    """One socket, with the slots as they stand."""

    socket: ClientConnection
    values: dict[str, str | None]
    slots: dict[str, Any] = field(default_factory=dict)
    decoder: Decoder = field(default_factory=Decoder)
    asked: int = 0

    def ask(self, **changes: object) -> None:
        self.values |= {name: str(value) for name, value in changes.items()}
        self.asked += 1
        request = {"id": self.asked, "values": self.values}
        self.socket.send(json.dumps(request))

    def receive(self) -> dict[str, Any]:
        about, slots = self.decoder.decode(self.socket.recv(PATIENCE, decode=False))
        self.slots |= slots
        return about

    def answer(self, *, whole: bool = True) -> dict[str, Any]:
        """Read until the newest request has its first frame, or is `whole`."""
        while (about := self.receive()).get("id", 0) < self.asked or (whole and not about["done"]):
            pass
        return about

    def score(self, method: str) -> tuple[int, float] | None:
        """The K and the MSE on a method's card, unless it is dimmed."""
        card = re.search(f'<div [^>]*data-method="{method}"[^>]*>', self.slots["cards"])
        said = dict(re.findall(r'data-(\w+)="([^"]*)"', card[0] if card else ""))
        return (int(said["k"]), float(said["mse"])) if "mse" in said else None


def _connect(url: str, path: str, **options: Any) -> ClientConnection:
    origin = "/".join(url.split("/")[:3])
    options = {"origin": origin, "max_size": None, "open_timeout": PATIENCE, **options}
    return connect(
        f"ws{url.removeprefix('http')}/{path}", proxy=None, ping_interval=None, **options
    )


@contextmanager
def session(url: str, query: str) -> Iterator[dict[str, Any]]:
    """Run Explore as a browser would, and give what its stage is told."""
    with _connect(url, "_stcore/stream", subprotocols=["streamlit"], max_queue=None) as stream:
        request = BackMsg()
        request.rerun_script.query_string = query
        stream.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(stream.recv(PATIENCE, decode=False))
            component = message.delta.new_element.bidi_component
            if component.component_name == "sortedl1_stage":
                yield Decoder().decode(component.bytes)[0]
                return


@contextmanager
def hand(url: str, about: Mapping[str, Any], **options: Any) -> Iterator[Hand]:
    """Open the socket of a session's stage."""
    with _connect(url, about["socket"], **options) as socket:
        socket.send(json.dumps({"token": about["token"]}))
        yield Hand(socket, dict(about["values"]))
