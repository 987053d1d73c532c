"""The manual's ways to host the dashboard, and a restart, each with a drag in a real browser."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import sortedl1 as sl
from tests.support.browser import Server, await_port, free_port, hold, scores, serve, settle

expect = pytest.importorskip("playwright.sync_api").expect

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "docs/guides/host-a-class.md"
MANUAL = GUIDE.read_text("utf-8").replace("lab.example.org", "lab.test")
RECIPE = re.search(r"```nginx\n(.*?)```", MANUAL, re.S)[1]
HOST_LINE = "proxy_set_header Host $http_host;"
LOGIN = {"username": "student", "password": "sparse"}
SMALL = "/?n=64&m=24&s=12&K=5&r=2&methods=l1,multi-level"


def assert_shows(page, K):
    page.locator(f'[data-method="multi-level"][data-k="{K}"]').wait_for()
    problem = sl.Problem.synthetic("gaussian", 64, 24, 12)
    mse = sl.compare(problem, "multi-level", K=K, r=2).scores["multi-level"]["mse"]
    assert scores(page)["multi-level"] == pytest.approx(mse)


def assert_drag_is_live(page):
    page.locator("[data-socket=open]").wait_for()
    settle(page)
    with hold(page, "K") as move:
        move(20)
        assert_shows(page, 20)
    page.wait_for_url("**K=20*")
    expect(page.get_by_text("No live connection")).to_have_count(0)


def replaced(text, changes):
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.fixture(scope="module")
def listed_server(browser):
    """The server as the recipe starts it."""
    command = re.search(r"^sortedl1 --port 8501 (.*--allow-host.*)$", MANUAL, re.M)[1]
    with serve(*shlex.split(command)) as running:
        yield running


@pytest.fixture
def nginx(tmp_path, new_page):
    """`with nginx(server, changes) as page` opens the dashboard through the manual's recipe."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=lab.test"
    files = "-keyout key.pem -out certificate.pem"
    subprocess.run(f"{certify} {files}".split(), cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "lab.htpasswd").write_text("{username}:{{PLAIN}}{password}\n".format(**LOGIN))

    @contextmanager
    def run(server, changes):
        port = free_port()
        places = {
            "listen 443": f"listen 127.0.0.1:{port}",
            "http://127.0.0.1:8501": server.url,
            "/etc/ssl/lab": str(tmp_path),
            "/etc/nginx": str(tmp_path),
        }
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {folders}\n{replaced(RECIPE, changes | places)} }}"
        )
        log = tmp_path / "nginx.log"
        with subprocess.Popen([program, "-p", tmp_path, "-c", "nginx.conf", "-e", log]) as process:
            try:
                proxy = Server(f"https://lab.test:{port}", process, log)
                await_port(proxy, port)
                page = new_page(ignore_https_errors=True, http_credentials=LOGIN)
                page.goto(proxy.url + SMALL)
                yield page
                page.close()
            finally:
                process.terminate()

    return run


@pytest.mark.parametrize(
    "host_line", [HOST_LINE, "proxy_set_header Host $host;", ""], ids=["recipe", "no port", "none"]
)
def test_a_drag_is_live_through_nginx(nginx, listed_server, host_line):
    with nginx(listed_server, {HOST_LINE: host_line}) as page:
        assert_drag_is_live(page)
    assert "Refused" not in listed_server.output()


def test_a_proxy_with_tls_that_passes_host_needs_no_flag_but_plain_http_does(nginx, server, page):
    with nginx(server, {}) as proxied:
        assert_drag_is_live(proxied)
    assert page.goto(server.url.replace("127.0.0.1", "lab.test")).status == 403
    expect(page.locator("body")).to_contain_text("--allow-host lab.test")


def test_a_proxy_that_drops_the_socket_is_named_on_the_page_and_in_the_log(nginx, listed_server):
    plain = f"location = /live {{ proxy_pass {listed_server.url}; }}\n location / {{"
    with nginx(listed_server, {"location / {": plain}) as page:
        expect(page.get_by_text("No live connection")).to_be_visible()
        settle(page)
        with hold(page, "K") as move:
            move(20)
        assert_shows(page, 20)
    assert "proxy_set_header Upgrade" in listed_server.output()


def test_open_tabs_recover_from_a_restart_with_their_settings(new_page):
    page, study = new_page(), new_page()
    with serve() as server:
        page.goto(server.url + SMALL)
        study.goto(server.url + "/recovery_curve")
        assert_drag_is_live(page)
        settle(page)
        settle(study)
    expect(page.get_by_text("No live connection")).to_be_visible()
    # Not typed, since Streamlit's dialog may take the keyboard at any moment.
    page.locator("input[data-for=K]").evaluate("box => box.value = 9")
    page.locator("input[data-for=K]").dispatch_event("change")
    expect(page.get_by_text("Connection error")).to_be_visible()
    with serve(port=urlsplit(server.url).port) as server:
        page.wait_for_url("**K=9*")
        assert_shows(page, 9)
        assert_drag_is_live(page)
        for tab in (page, study):
            expect(tab.get_by_role("dialog")).to_have_count(0)
            settle(tab)
            expect(tab.locator("[data-testid=stAlert], .live-error:not(:empty)")).to_have_count(0)
        study.get_by_role("button", name="Share").click()
        expect(study.get_by_role("dialog").get_by_role("img", name="QR")).to_be_visible()
        assert "Traceback" not in server.output()


def test_the_main_file_for_community_cloud_runs_from_the_root(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    run = [sys.executable, "-m", "streamlit", "run", "streamlit_app.py", "--server.headless=true"]
    with serve(command=[*run, "--server.address=127.0.0.1", "--server.port"]) as server:
        page.goto(server.url + SMALL)
        assert_drag_is_live(page)
