"""Where the checkout keeps what the tests read."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
WORKBOOKS = ROOT / "workbooks"
TESTS = ROOT / "tests"
FIGURES = TESTS / "figures"
RELEASES = TESTS / "releases"
SUPPORT = TESTS / "support"
