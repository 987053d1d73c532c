"""Two changes to the HTML file with which Streamlit starts every page.

At /tune, Streamlit's script does not know whether "tune" is a page or the server's folder. It asks
for /tune/_stcore/health and /tune/_stcore/host-config, and the console logs two 404s. Answering
them would make it take /tune for the folder, so the file names the folder instead. The browser
works it out, as it does for the file's own scripts, since a proxy may hide it from the server.
"""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dashboard.kit.html import Markup, tag

PRODUCT_NAME = "sorted ℓ1"
_STREAMLIT_TITLE = b"<title>Streamlit</title>"
_FOLDER_SCRIPT = Markup(
    "<script>window.__streamlit = "
    '{ BACKEND_BASE_URL: new URL(".", location.href).href, ...window.__streamlit };</script>'
)
_TITLE_AND_FOLDER = (tag("title", PRODUCT_NAME) + _FOLDER_SCRIPT).encode()
# With any of these, the answer might not be the whole file as plain text.
_DROPPED_HEADERS = (b"accept-encoding", b"if-none-match", b"if-modified-since", b"range")


def _asks_for_a_page(scope: Scope) -> bool:
    return (
        scope["type"] == "http"
        and scope["method"] == "GET"
        and "text/html" in Headers(scope=scope).get("accept", "")
        and "." not in scope["path"].rpartition("/")[2]  # a download has an extension
    )


class IndexPage:
    """Middleware that gives that file the product's name and the server's folder."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not _asks_for_a_page(scope):
            await self._app(scope, receive, send)
            return
        start: Message = {}
        body = bytearray()

        async def send_edited(message: Message) -> None:
            if message["type"] == "http.response.start":
                start.update(message)
                return
            body.extend(message.get("body", b""))
            if not message.get("more_body"):
                edited = bytes(body).replace(_STREAMLIT_TITLE, _TITLE_AND_FOLDER, 1)
                MutableHeaders(scope=start)["content-length"] = str(len(edited))
                await send(start)
                await send({"type": "http.response.body", "body": edited})

        headers = [pair for pair in scope["headers"] if pair[0] not in _DROPPED_HEADERS]
        await self._app({**scope, "headers": headers}, receive, send_edited)
