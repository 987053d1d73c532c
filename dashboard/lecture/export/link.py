"""From a dashboard's link to its stage, by running the page itself with no browser."""

import logging
from collections.abc import Callable
from urllib.parse import parse_qsl, urlencode, urlsplit

from streamlit import delta_generator
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from dashboard.kit.live.browser_tabs import BrowserTab
from dashboard.kit.live.page import TAB_KEY
from dashboard.lecture.export.plan import OpenStage
from dashboard.lecture.parameters import HIDE
from sortedl1.errors import InputError
from sortedl1.runtime.paths import DASHBOARD

_TIMEOUT_SECONDS = 3600
_UPLOADED_SIGNALS = ("upload", "problem")


def split_link(link: str) -> tuple[str, dict[str, str]]:
    """Return the page's name, which is empty for Explore, and the settings."""
    link = link.strip()
    if "=" in link.partition("?")[0].partition("/")[0]:
        link = "?" + link
    try:
        parts = urlsplit(link)
    except ValueError as error:
        raise InputError(f"{link[:60]!r} is not a link: {error}.") from None
    page = parts.path.rstrip("/").rpartition("/")[2]
    if page.isdecimal() or "." in page or ":" in page:  # a host, written with no http://
        page = ""
    return page, dict(parse_qsl(parts.query, keep_blank_values=True))


def open_link(link: str, warn: Callable[[str], None]) -> OpenStage:
    """Return the link's stage. `warn` is given what the page would say of the link."""
    page, query = split_link(link)
    if query.get("signal") in _UPLOADED_SIGNALS and not page:
        raise InputError(
            "A link cannot carry your file. Open it in the dashboard, and choose Save as a web "
            "page in the Save menu."
        )
    app = _run(page, query)
    messages = [item.value.replace("\\", "") for item in [*app.error, *app.warning]]
    if TAB_KEY not in app.session_state:
        reason = " ".join(messages) or "Only Explore, Geometry and Learn can be saved."
        raise InputError(f"This link opens no stage. {reason}")
    # Any other last part of a whole address is the path under which a server hosts Explore.
    if "://" not in link and page not in _page_names(app):
        raise InputError(f"There is no page {page[:30]!r}. Try /, /geometry or /learn.")
    for message in messages:
        warn(message)
    tab: BrowserTab = app.session_state[TAB_KEY]
    settings = {name: _last(texts) for name, texts in app.query_params.items()}
    path = page if page in _page_names(app) else ""
    hidden = HIDE.parse(settings.get(HIDE.name, ""))
    return OpenStage(
        tab.scene, tab.values, tab.css, f"/{path}?{urlencode(settings, safe=',')}", hidden
    )


def _last(texts: str | list[str]) -> str:
    return texts if isinstance(texts, str) else texts[-1]


# AppTest has no public way to open a page by its address, or to list the addresses. Its private
# names are used only in these two functions.
def _run(page: str, query: dict[str, str]) -> AppTest:
    logging.disable(logging.WARNING)  # Streamlit remarks that no server is running
    delta_generator._use_warning_has_been_displayed = True  # that remark takes 0.3 s to compose
    try:
        app = AppTest.from_file(DASHBOARD / "app.py", default_timeout=_TIMEOUT_SECONDS)
        app._page_hash = calc_hash(page) if page else ""
        app.query_params.update(query)
        app.run()
    finally:
        logging.disable(logging.NOTSET)
    if app.exception:
        raise RuntimeError(f"The page failed: {app.exception[0].message}")
    return app


def _page_names(app: AppTest) -> set[str]:
    return {"", *(str(info.get("url_pathname")) for info in app._registered_pages.values())}
