"""docs/tutorial.md, followed as a reader would follow it.

The page is the script. A console block is a command and lines of its output. A table is typed into the workbook last
opened, unless the paragraph before it names a sheet of a report: then it is looked for there.
"""

import csv
import os
import re
import shlex
import shutil
from datetime import date

import openpyxl
import printed_pages
import pytest
from libreoffice_calc import require_libreoffice
from project_paths import DOCS
from pymort_rates import rates
from typer.testing import CliRunner

from xlpension.cli.app import app

PAGE = (DOCS / "tutorial.md").read_text("utf-8")
PARAGRAPHS = PAGE.split("\n\n")
AMOUNT = re.compile(r"\d{1,3}(?:,\d{3})+")


def squeezed(text):
    return " ".join(str(text).split())


def table(paragraph):
    header, _, *rows = paragraph.splitlines()
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in (header, *rows)]


def as_typed(text):
    """What a spreadsheet makes of these keystrokes."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    if re.fullmatch(r"[\d,.]+%?", text):
        return float(text.rstrip("%").replace(",", "")) / (100 if text.endswith("%") else 1)
    return text


def as_shown(value):
    if isinstance(value, int | float):
        return f"({-round(value):,})" if round(value) < 0 else f"{round(value):,}"
    return squeezed(value or "")


class Reader:
    def __init__(self, printing):
        self.printing, self.opened, self.unsaved = printing, None, None
        self.done = {"commands": 0, "typed": 0, "read": 0}

    def follow(self, paragraphs):
        for before, paragraph in zip(["", *paragraphs], paragraphs, strict=False):
            if opened := re.search(r"Open `(\S+)`", paragraph):
                self.opened, self.unsaved = opened[1], openpyxl.load_workbook(opened[1])
            if paragraph.startswith("```"):
                self.run(*paragraph.splitlines()[1:-1])
            elif paragraph.startswith("|"):
                if source := re.search(r"sheet \*\*(\w+)\*\* of `(\S+)`", before):
                    self.read(source[2], source[1], *table(paragraph))
                else:
                    self.type(before, *table(paragraph))

    def run(self, command, *quoted):
        assert command.startswith("$ xlpension ") and quoted
        if not self.printing:
            command, quoted = re.sub(r" --pdf \S+", "", command), [line for line in quoted if ".pdf" not in line]
        if self.unsaved and self.opened in command:
            self.unsaved.save(self.opened)
            self.unsaved = None
        result = CliRunner().invoke(app, shlex.split(command)[2:])
        said = squeezed(result.output)
        assert [line for line in quoted if squeezed(line) not in said] == [], result.output
        assert result.exit_code == ("failed checks" in quoted[-1]), result.output
        assert "Warning" not in said
        self.done["commands"] += 1

    def type(self, instruction, header, *rows):
        if header == ["Sheet", "Cell", "Beside", "Type"]:
            for name, address, label, text in rows:
                sheet = self.unsaved[name]
                assert as_shown(sheet.cell(sheet[address].row, 1).value).split(":")[0] == label
                sheet[address] = as_typed(text)
        else:
            name, place, top = re.search(
                r"\*\*(\w+)\*\*, (under the|with its) header in row (\d+)", instruction
            ).groups()
            sheet = self.unsaved[name]
            if place == "under the":
                assert [cell.value for cell in sheet[top][: len(header)]] == header
            for number, row in enumerate([header, *rows], int(top)):
                assert sheet.cell(number, 1).value in (None, row[0])
                for column, text in enumerate(row, 1):
                    if text:
                        sheet.cell(number, column, as_typed(text))
        self.done["typed"] += 1

    def read(self, file, name, header, *rows):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        lines = [list(map(as_shown, line)) for line in book[name].iter_rows(values_only=True)]
        book.close()
        if len(header) == 2:  # a label, and the one figure on its line
            found = [[cell for cell in line if cell] for line in lines]
        else:
            heading = next(line for line in lines if set(header[1:]) <= set(line))
            columns = [0, *map(heading.index, header[1:])]
            found = [[line[column] for column in columns] for line in lines if len(line) > max(columns)]
        assert [row for row in rows if row not in found] == [], found
        self.done["read"] += 1


def follow(folder, paragraphs, printing=False):
    shutil.copytree(DOCS / "tutorial", folder, dirs_exist_ok=True)
    reader, home = Reader(printing), os.getcwd()
    os.chdir(folder)
    try:
        reader.follow(paragraphs)
    finally:
        os.chdir(home)
    return reader.done


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    return folder, follow(folder, PARAGRAPHS)


def records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_every_command_and_table_of_the_page_agrees_with_the_product(followed):
    _, done = followed
    assert done["commands"] == PAGE.count("$ xlpension") > 0
    assert done["typed"] + done["read"] == len(re.findall(r"^\|---", PAGE, re.MULTILINE))
    assert done["typed"] and done["read"]


def years_to_2026(text):
    day = date.fromisoformat(text)
    whole = 2026 - day.year - ((day.month, day.day) > (1, 1))
    last, following = day.replace(year=day.year + whole), day.replace(year=day.year + whole + 1)
    return whole + (date(2026, 1, 1) - last) / (following - last)


def by_plain_loops(member):
    """The liability and normal cost under projected unit credit, from the published rates and the page's words."""
    q = rates(987 if member["Gender"] == "M" else 991)
    age = round(years_to_2026(member["DOB"]))

    def annuity(start, alive=1.0):
        value = 0.0
        for year, x in enumerate(range(start, 121)):
            value += sum(alive * (1 - q[x] * month / 12) / 1.06 ** (year + month / 12) for month in range(12)) / 12
            alive *= 1 - q[x]
        return value

    def deferred(start):
        """Today's value of 1 a year from 65, to one who is alive at this age."""
        alive = 1 / (1 - q[int(start)] * (start % 1))
        for x in range(int(start), 65):
            alive *= 1 - q[x]
        return annuity(65, alive) / 1.06 ** (65 - age)

    if member["Status"] != "Active":
        return float(member["Pension"]) * (annuity(age) if member["Status"] == "Retired" else deferred(age)), 0.0

    def accrual(time):
        """1.5% of the pay of the three years before an exit, which is taken by half years."""
        halves = [time - half / 2 for half in range(1, 7)]
        return 0.015 * sum(float(member["Salary"] or 64_000) * 1.035 ** (start // 1) for start in halves) / 6

    service, staying, exits = years_to_2026(member["Date of Hire"]), 1.0, []
    for year, x in enumerate(range(age, 65)):
        leaving = 0.1 if x < 35 else 0.05 if x < 55 else 0.0
        if round(service) + year + 0.5 >= 5:
            exits.append((year + 0.5, staying * leaving * accrual(year + 0.5) * deferred(x + 0.5)))
        staying *= 1 - leaving - q[x]
    exits.append((65 - age, staying * accrual(65 - age) * annuity(65) / 1.06 ** (65 - age)))
    return service * sum(value for _, value in exits), sum(min(time, 1) * value for time, value in exits)


def test_the_liability_and_normal_cost_are_those_of_plain_loops(followed):
    folder, _ = followed
    plain = [by_plain_loops(member) for member in records(folder / "members-2026.csv")]
    valued = [(float(row["liability"]), float(row["normal_cost"])) for row in records(folder / "results.csv")]
    assert valued == [pytest.approx(figures, rel=1e-9) for figures in plain]
    liability, normal_cost = map(sum, zip(*plain, strict=True))
    assert f"Liability {liability:,.0f} Assets 1,300,000" in squeezed(PAGE)
    assert f"Normal cost {normal_cost:,.0f} Status" in squeezed(PAGE)


def test_the_amounts_in_the_prose_are_the_census_and_the_hand_calculation(followed):
    folder, _ = followed
    pay = float(records(folder / "members-2026.csv")[0]["Salary"])
    average = pay * (1.035**-1 + 1.035**-2 + 1.035**-3) / 3
    liability = float(records(folder / "results.csv")[0]["liability"])
    assert 0.015 * average * 30 * 11.10009 == pytest.approx(liability, abs=0.5)
    awarded = float(records(folder / "members-2027.csv")[0]["Pension"])
    prose = " ".join(paragraph for paragraph in PARAGRAPHS if not paragraph.startswith(("|", "```")))
    assert set(AMOUNT.findall(prose)) == set(map(as_shown, (pay, average, 0.015 * average * 30, liability, awarded)))


@pytest.mark.slow
def test_the_printed_report_is_final_and_ready_to_sign(tmp_path):
    require_libreoffice(tmp_path)
    last = next(number for number, text in enumerate(PARAGRAPHS) if text.startswith("```") and "--pdf" in text)
    follow(tmp_path, PARAGRAPHS[: last + 1], printing=True)
    pages = printed_pages.read(tmp_path / "report.pdf")
    printed_pages.assert_legible(pages)
    text = squeezed(" ".join(text for text, _ in pages))
    assert "1,479,272" in text and "Illustration" not in text and "To be completed" not in text
    assert "Certification" in pages[-1][0] and "Your name" in pages[-1][0]
