"""The disk cache of kernels. It rests on Numba's private `_cache` and `_index_key`."""

import importlib
import os
import subprocess
import sys

import pytest

from sortedl1.runtime import kernels

HEAD = "from sortedl1.runtime.kernels import compiled_as, kernel\n"
FILES = {
    "constants": "STEP = 1\nUNUSED = 5\n",
    "inner": HEAD + "from .constants import STEP\n@kernel\ndef add(x): return x + STEP\n",
    "middle": HEAD + "from . import inner\n"
    "@compiled_as(lambda x: 10 * inner.add(x))\ndef scaled(x): ...\n",
    "outer": HEAD + "from .middle import scaled\n@kernel\ndef run(x): return scaled(x)\n",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (folder := tmp_path / "kernels_under_test").mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def run_afresh(folder):
    """The outer kernel's answer after a new import, and whether it came from the disk."""
    importlib.invalidate_caches()
    try:
        run = importlib.import_module(f"{folder.name}.outer").run
        return run(1), bool(run.stats.cache_hits)
    finally:
        for name in [name for name in sys.modules if name.startswith(folder.name)]:
            del sys.modules[name]


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_a_kernel_is_compiled_again_exactly_when_something_in_it_changes(package, monkeypatch):
    assert run_afresh(package) == (20, False)
    edit(package / "constants.py", "UNUSED = 5", "UNUSED = 6")
    edit(package / "inner.py", "@kernel", "# A comment.\n@kernel")
    assert run_afresh(package) == (20, True)
    edit(package / "inner.py", "x + STEP", "x + 2 * STEP")
    assert run_afresh(package) == (30, False)
    edit(package / "constants.py", "STEP = 1", "STEP = 2")
    assert run_afresh(package) == (50, False)
    edit(package / "middle.py", "10 *", "100 *")
    assert run_afresh(package) == (500, False)
    monkeypatch.setitem(kernels._OPTIONS, "fastmath", False)
    assert run_afresh(package) == (500, False)


def test_a_cache_that_moved_with_its_folder_is_not_used(package):
    typed = "from collections import namedtuple\nOne = namedtuple('One', 'x')\n"
    (package / "outer.py").write_text(
        f"{HEAD}{typed}@kernel\ndef first(one): return one.x\n"
        "def run(x): return first(One(x))\nrun.stats = first.stats\n"
    )
    assert run_afresh(package) == (1, False)
    assert run_afresh(package.rename(package.with_name("moved_kernels"))) == (1, False)


def test_another_process_finds_the_kernel_in_the_cache(package):
    run_afresh(package)
    code = f"from {package.name}.outer import run; run(1); assert run.stats.cache_hits"
    path = os.pathsep.join([str(package.parent), *sys.path])
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": path}, check=True)
