"""The manual's pictures are those that its pages use, and those that the command makes."""

import re

from scripts.pictures.catalogue import FOLDER, PICTURES
from scripts.pictures.manual import DOCS

PAGES = [DOCS.parent / "README.md", *DOCS.rglob("*.md")]


def pictures_on(page):
    targets = re.findall(r"!\[[^\]]+\]\(([^)]+)\)", page.read_text("utf-8"))
    return {(page.parent / target).resolve() for target in targets}


def test_the_folder_the_pages_and_the_command_have_the_same_pictures():
    made = {FOLDER / name for name in PICTURES}
    assert set(FOLDER.iterdir()) == made
    assert set().union(*map(pictures_on, PAGES)) == made


def test_every_guide_has_a_picture():
    guides = [DOCS / "quickstart.md", *DOCS.glob("guides/*.md")]
    assert [page.name for page in guides if not pictures_on(page)] == []


def test_the_pictures_are_small():
    most = {".png": 80_000, ".svg": 80_000, ".gif": 1_000_000}
    assert [path.name for path in FOLDER.iterdir() if path.stat().st_size > most[path.suffix]] == []
