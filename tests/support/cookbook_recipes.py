"""The recipes of docs/jobs/cookbook.md, read as a user would paste them."""

import re
from typing import NamedTuple

from project_paths import DOCS

from xlpension.templates.reports import legal_figures

COOKBOOK = DOCS / "jobs" / "cookbook.md"
_READS_THE_LAW = re.compile(r"(limit_401a17|limit_415b|ss_wage_base)\(")


class Recipe(NamedTuple):
    member: dict
    plan: list
    basis: dict
    tables: list
    stated: tuple[float, ...]  # the liability and the normal cost

    def inputs(self, **changes):
        member = self.member | changes
        return [list(member), list(member.values())], self.plan, self.basis, self.tables or ""


def _cell(text):
    text = text.strip(" `")
    return float(text) if re.fullmatch(r"[\d.]+", text) else text or None


def _settings(text, kind):
    lines = " ".join(re.findall(rf"^- {kind}: (.*)$", text, re.MULTILINE))
    return {name: _cell(value) for name, value in re.findall(r"`(\w+) =([^`]*)`", lines)}


def _table(text):
    header, _, *rows = text.splitlines()
    return [[_cell(cell) for cell in line.split("|")[1:-1]] for line in (header, *rows)]


def read_recipes():
    opening, *sections = COOKBOOK.read_text(encoding="utf-8").split("\n## ")
    recipes = {}
    for text in sections:
        plan, *blocks = map(_table, re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE))
        stated = re.findall(r"(?:Liability|normal cost) (-?[\d,]+)\b", text)
        member, basis = _settings(opening, "Census"), _settings(opening, "Basis")
        if "in place of the last recipe's" in text:
            member, earlier, basis, *_ = list(recipes.values())[-1]
            plan = [plan[0], *([*row, None] for row in earlier[1:-1]), *plan[1:]]
        blocks += legal_figures.TABLES if _READS_THE_LAW.search(str(plan)) else ()
        recipes[text.splitlines()[0]] = Recipe(
            member | _settings(text, "Census"),
            plan,
            basis | _settings(text, "Basis"),
            [row for block in blocks for row in (*block, [None] * len(block[0]))],
            tuple(float(figure.replace(",", "")) for figure in stated),
        )
    return recipes
