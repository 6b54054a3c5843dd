"""Every link within the README and the manual leads somewhere, and the contents list every page."""

import re
from collections import Counter
from urllib.parse import unquote

import pytest
from project_paths import DOCS, ROOT

MANUAL = sorted(DOCS.rglob("*.md"))
CONTENTS = DOCS / "README.md"


def without_blocks(text):
    return re.sub(r"^ *```.*?^ *```", "", text, flags=re.MULTILINE | re.DOTALL)


def links(text):
    """The targets of links and images, but for those on the web and what only looks like a link in code."""
    prose = re.sub(r"`[^`\n]*`", "", without_blocks(text))
    targets = re.findall(r"\]\(([^)\s]+)", prose) + re.findall(r"^\[[^\]]+\]: +(\S+)", prose, re.MULTILINE)
    return [unquote(target) for target in targets if not re.match(r"[a-z]+:", target)]


def anchors(text):
    """The anchors that GitHub gives the headings."""
    seen, found = Counter(), set()
    for heading in re.findall(r"^#+ +(.*?) *$", without_blocks(text), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading)
        slug = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
        found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return found


def broken_links(page):
    def resolves(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or (target.is_file() and anchor in anchors(target.read_text("utf-8"))))

    return [link for link in links(page.read_text("utf-8")) if not resolves(link)]


@pytest.mark.parametrize("page", [ROOT / "README.md", *MANUAL], ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_resolves(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The law's `--set` figures\n## Twice\n## Twice\n```\n# Code\n[a](in-code.md)\n```\n"
        "[a](#the-laws---set-figures) [`b`](page.md#twice-1) [c](https://example.org) `[1](x)`\n"
        "[d](#code) ![e](gone.png) [f](page.md#twice-2)\n"
    )
    assert broken_links(page) == ["#code", "gone.png", "page.md#twice-2"]


def test_the_contents_list_every_page_once():
    listed = [(DOCS / link).resolve() for link in links(CONTENTS.read_text("utf-8"))]
    assert sorted(listed) == [page for page in MANUAL if page != CONTENTS]
