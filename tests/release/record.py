"""Write down what a release does, for the tests beside this file. In a checkout of the release:

    SORTEDL1_TEST_DATA=FOLDER PYTHONPATH=. python PATH/TO/tests/release/record.py RELEASE [PART ...]

Whatever an earlier release's record already holds is left out. offered.json, the plugin and the
study files that `inputs.py` does not name came from the release too, and are kept as they are.
"""

import argparse
import ast
import inspect
import json
import os
import pkgutil
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

# The library and `tests.dashboard` are the release's, but `tests.release` must be this folder.
sys.modules["tests.release"] = ModuleType("tests.release")
sys.modules["tests.release"].__path__ = [str(Path(__file__).resolve().parent)]

import sortedl1 as sl  # noqa: E402
from sortedl1.cli import build_parser  # noqa: E402
from tests.dashboard.pages import messages  # noqa: E402
from tests.release import inputs, reading  # noqa: E402
from tests.release.releases import RELEASES, earlier, folder, recorded, revisions  # noqa: E402
from tests.support.mirror import LoopbackMirror  # noqa: E402

PAGES = [Path("README.md"), *sorted(Path("docs").rglob("*.md"))]


def save(release, name, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    (folder(release) / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def recorded_before(release, name):
    return {k: v for other in earlier(release) for k, v in recorded(other, name).items()}


def save_new(release, name, entries):
    known = recorded_before(release, name)
    save(release, name, {k: v for k, v in entries.items() if k not in known or known[k] != v})


def scripts_of(release):
    return sorted((folder(release) / "scripts").glob("*.py"))


def scratch():
    return Path(tempfile.mkdtemp(dir=os.environ["SORTEDL1_CACHE"]))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def user_text(release):
    """All the code, in blocks or in a line, of the manual for users and of downloaded scripts."""
    manual = "\n".join(page.read_text("utf-8") for page in PAGES if page.name != "code.md")
    code = re.findall(r"^```.*?^```|`[^`\n]+`", manual, re.M | re.S)
    return "\n".join([*code, *(path.read_text("utf-8") for path in scripts_of(release))])


def arguments(item):
    """What a caller may pass; None for a module, a constant, or a class with no signature."""
    try:
        listed = inspect.signature(item).parameters.values()
    except (TypeError, ValueError):
        return None
    named = [p for p in listed if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    named = [p for p in named if not p.name.startswith("_")]
    return {
        "positional": [p.name for p in named if p.kind is not p.KEYWORD_ONLY],
        "keywords": [p.name for p in named if p.kind is not p.POSITIONAL_ONLY],
        "required": [p.name for p in named if p.default is p.empty],
    }


def import_paths(release):
    """Every `module:name` in offered.json, the manual and the downloaded scripts."""
    text = user_text(release)
    dotted = re.findall(r"(?<![\w/.-])(?:sl|sortedl1)((?:\.\w+)+)", text)
    dotted = [f"sortedl1{rest}" for rest in dotted if rest != ".methods"]  # the entry points' group
    for module, names in re.findall(r"^from (sortedl1\S*) import (.+)$", text, re.M):
        dotted += [f"{module}.{name}" for name in names.split(", ")]
    found = set(recorded(release, "offered")["interface"])
    for path in dotted:
        module, *rest = path.split(".")
        while len(rest) > 1 and inspect.ismodule(pkgutil.resolve_name(f"{module}.{rest[0]}")):
            module += f".{rest.pop(0)}"
        found.add(f"{module}:{rest[0]}")
    return sorted(found)


def record_interface(release):
    save(release, "revisions", revisions())
    paths = import_paths(release)
    save_new(release, "signatures", {path: arguments(reading.imported(path)) for path in paths})


def record_attributes(release):
    """Those of each object that the manual, a script or its class's docstring names."""
    words, found = set(re.findall(r"\w+", user_text(release))), {}
    examples = import_module("tests.release.objects")  # which the first release cannot import
    for kind, item in examples.objects().items():
        described = re.findall(r"`(\w+)|^((?:\w+, )*\w+) :", inspect.getdoc(item) or "", re.M)
        named = words | set(re.findall(r"\w+", str(described)))
        own = [base for base in type(item).__mro__ if base.__module__.startswith("sortedl1")]
        members = {name for owner in (item, *own) for name in getattr(owner, "__dict__", ())}
        members |= set(getattr(item, "__dataclass_fields__", ()))
        members -= set(examples.UNDOCUMENTED.get(kind, "").split())
        found[kind] = {
            name: arguments(value) if inspect.ismethod(value := getattr(item, name)) else None
            for name in sorted(members & named)
            if not name.startswith("_")
        }
    save_new(release, "attributes", found)


def record_solves(release):
    problem = sl.Problem.synthetic("gaussian", 64, 26, 15, seed=1)
    known, found = recorded_before(release, "solves"), {}
    for method, row in sl.METHODS.items():
        same = revisions()[method] == recorded_before(release, "revisions").get(method)
        for given in inputs.KEYWORDS:
            value = given.get("omega", given.get("domain", ""))
            case = f"{method} {','.join(given)} {value}".strip()
            if set(given) <= {*row.parameters, *row.overrides} and not (same and case in known):
                result = sl.solve(problem, method, **given)
                answer = {"x": reading.fingerprint(result.x), "status": result.status}
                found[case] = answer | {"method": method, "given": given}
    save(release, "solves", found)


def record_commands(release):
    shell = "".join(code for page in PAGES for code in blocks(page, "sh"))
    lines = re.findall(r"^(sortedl1 .*?) *(?:#.*)?$", shell, re.M)
    save_new(release, "commands", dict.fromkeys(lines))
    commands = recorded(release, "offered")["flags"]
    save_new(release, "flags", {name: reading.flags(build_parser(), name) for name in commands})
    reading.prepare_checkout(place := scratch())
    printed = {
        line: reading.json_leaves(json.loads(reading.run_command(f"{line} --json", place)))
        for line in inputs.JSON_COMMANDS.get(release, ())
    }
    if printed:
        save(release, "outputs", printed)
    for name, line in inputs.STUDY_COMMANDS.get(release, {}).items():
        reading.run_command(f"{line} --workers 1 --quiet --out {name}.csv", place)
        (folder(release) / f"{name}.csv").write_bytes((place / f"{name}.csv").read_bytes())


def keep_script(release, name, code):
    known = {path.read_text("utf-8") for other in earlier(release) for path in scripts_of(other)}
    if code and code not in known:
        (folder(release) / "scripts" / f"{name}.py").write_text(code, "utf-8")


def record_links(release):
    found = {}
    for link, script in inputs.LINKS[release].items():
        with reading.plugins_removed():
            app, found[link], files = reading.visit(link)
            assert (found[link] or "glossary" in link) and "link's" not in messages(app), link
            if script:
                (write,) = (write for name, write in files.items() if name.endswith(".py"))
                keep_script(release, script, reading.as_text(write()))
    save(release, "links", found)


def new_blocks(page, known):
    """A page's Python, less the blocks in `known` that define nothing for the others."""
    kept, needed = [], set()
    for code in reversed(blocks(page, "python")):
        nodes = list(ast.walk(ast.parse(code)))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        defined = {node.id for node in names if isinstance(node.ctx, ast.Store)}
        defined |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
        if code not in known or defined & needed:
            kept.insert(0, code)
            needed = (needed | {node.id for node in names}) - defined
    return "\n".join(kept)


def record_scripts(release):
    known = "".join(path.read_text("utf-8") for old in earlier(release) for path in scripts_of(old))
    for page in PAGES:
        keep_script(release, f"docs-{page.stem.lower()}", new_blocks(page, known))
    found = {}
    for path in scripts_of(release):
        found[path.stem] = output = reading.run_script(path, scratch())
        if "printed" in output:  # a second run tells times from results
            again = reading.run_script(path, scratch())["printed"]
            output["printed"] = [
                [methods, [a for a, b in zip(first, second, strict=True) if np.isclose(a, b, 1e-8)]]
                for (methods, first), (_, second) in zip(output["printed"], again, strict=True)
            ]
    save(release, "scripts", found)


# In this order: links give scripts, and scripts name imports and attributes.
PARTS = {
    "links": record_links,
    "scripts": record_scripts,
    "interface": record_interface,
    "attributes": record_attributes,
    "solves": record_solves,
    "commands": record_commands,
}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("release", choices=RELEASES)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    given = parser.parse_args()
    mirror = LoopbackMirror(Path(os.environ["SORTEDL1_TEST_DATA"], "files"))
    (folder(given.release) / "scripts").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as cache:
        os.environ.update(SORTEDL1_PHYSIONET_URL=mirror.url, SORTEDL1_CACHE=cache)
        for part in given.parts or PARTS:
            # The first release lacks most of `objects.py`; the second kept all that it had.
            if part != "attributes" or earlier(given.release):
                PARTS[part](given.release)


if __name__ == "__main__":
    main()
