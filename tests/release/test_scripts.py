"""The examples in a release's docs, and the scripts that its pages gave to visitors."""

import pytest

from tests.release.reading import missing_from, run_script
from tests.release.releases import cases, folder, recorded, revised_since

SLOW = ("learn", "docs-studies", "docs-own-method", "docs-scikit-learn")


def marked(release, name):
    return pytest.param(release, name, marks=[pytest.mark.slow] if name.startswith(SLOW) else [])


@pytest.mark.parametrize(("release", "name"), [marked(*case) for case in cases("scripts")])
def test_a_released_script_gives_its_released_output(release, name, tmp_path, request):
    if name == "explore-physionet":
        request.getfixturevalue("mirror")
    (tmp_path / "work").mkdir()
    found = run_script(folder(release) / f"scripts/{name}.py", tmp_path / "work")
    released = recorded(release, "scripts")[name]
    if "tables" in released:
        for file, columns in released["tables"].items():
            same = {column: found["tables"][file][column] for column in columns}
            assert same == pytest.approx(columns, rel=1e-5, abs=1e-9), file
        return
    revised = revised_since(release)
    valid = [numbers for methods, numbers in released["printed"] if revised.isdisjoint(methods)]
    printed = [number for _, numbers in found["printed"] for number in numbers]
    assert missing_from(printed, [number for numbers in valid for number in numbers]) == []
    assert methods_named(released) <= methods_named(found)
    assert set(released["files"]) <= set(found["files"])


def methods_named(output):
    return {method for methods, _ in output["printed"] for method in methods}
