"""Rates as publishers print them, and rates that are far from the usual."""

import math

import openpyxl
import pandas as pd
import pytest
from accounted import BASIS, PLAN, listed, rows, valued
from users_books import CENSUS, run, saved, workbook
from users_books import PLAN as CASH

import xlpension
from xlpension import Book, PensionError
from xlpension.errors import CollectedWarnings
from xlpension.life.catalogue import path_of

SAMPLES = [[60, 0.01], [65, 0.02], [70, 0.08], [110, 1]]
RETIRED = "status,sex,age,benefit\nretired,M,62,10000"
ACTIVE = "sex,age,service,pay\nM,50,25,60000"
EXPORT = """Table Name:,Made-up table
    Table Identity:,99999
    Content Type:,Annuitant Mortality
    ,
    Table # ,1
    Scaling Factor:,0
    ,
    Row\\Column,1
    65,0.011
    66,0.012
    67,0.013"""
SELECT = """Table Name:,2020 Select
    ,
    Table # ,1
    "Row, Column (if applicable)->AxisName:",Age,Duration
    ,
    Row\\Column,1,2
    65,0.005,0.008
    66,0.006,0.009
    ,
    Table # ,2
    "Row, Column (if applicable)->AxisName:",Age
    ,
    Row\\Column,1
    65,0.011
    66,0.012"""


def warnings_of(function, *arguments, **options):
    with CollectedWarnings() as found:
        function(*arguments, **options)
    return "\n".join(map(str, found))


def joined_by_hand(between):
    table = []
    for (a, low), (b, high) in zip(SAMPLES, SAMPLES[1:], strict=False):  # noqa: RUF007
        shares = [(age, (age - a) / (b - a)) for age in range(a, b)]
        table += [
            [x, low + s * (high - low) if between == "linear" else low * math.exp(s * math.log(high / low))]
            for x, s in shares
        ]
    return [*table, SAMPLES[-1]]


@pytest.mark.parametrize("between", ["linear", "geometric"])
def test_sample_ages_are_joined(between):
    expected = xlpension.annuity(joined_by_hand(between), 62, 0.05)
    assert xlpension.annuity(SAMPLES, 62, 0.05, between=between) == pytest.approx(expected)
    assert xlpension.qx(826, 112, fallback=[[100, 0.5], [115, 0.5]], between=between) == pytest.approx(0.5)
    by_sex = [["q(age, sex)", "Male", "Female"], *([age, q, q / 2] for age, q in SAMPLES)]
    for mortality, tables in (("q", [["age", "q"], *SAMPLES]), ("q", by_sex), (SAMPLES, "")):
        found = valued(RETIRED, basis=BASIS | {"mortality": mortality, "between": between}, tables=tables)
        assert found == (pytest.approx(10_000 * expected), "")


def test_sample_ages_with_no_way_to_join_them():
    with pytest.raises(PensionError, match="give the option between"):
        xlpension.qx(SAMPLES, 62)
    with pytest.raises(PensionError, match="age 60 is not above 0"):
        xlpension.qx([[60, 0], [65, 0.1]], 62, between="geometric")
    assert "set between" in valued(RETIRED, basis=BASIS | {"mortality": "q"}, tables=[["age", "q"], *SAMPLES])[1]
    bands = [["age", "q"], ["60-69", 0.02], ["70-79", 0.05], ["80+", 0.2]]
    basis = BASIS | {"mortality": "q"}
    assert valued(RETIRED, basis=basis, tables=bands, between="linear") == (
        valued(RETIRED, basis=basis, tables=bands)[0],
        "",
    )


def test_deaths_in_service_at_sample_ages():
    plan = [CASH[0], ["cash", "retirement", 1, "lump sum"]]
    basis = BASIS | {"death": "q(age)", "between": "linear"}
    found = valued("sex,age,service\nM,63,20", plan, basis, [["age", "q"], *SAMPLES])[0]
    assert found == pytest.approx((1 - 0.016) * (1 - 0.018) / 1.05**2)


def test_the_parts_of_an_xtbml_file_are_named_and_one_that_is_a_year_late_is_refused(book):
    assert [name.split("dataset_")[1] for name in Book(book).add_tables(path_of(3123))] == [
        "employee",
        "healthy_annuitant",
        "disabled_retiree",
    ]
    with pytest.raises(PensionError, match="a year late"):
        Book(book).add_tables(path_of(812))


def test_a_later_setting_is_listed_only_when_given():
    names = xlpension.settings(rows(RETIRED), PLAN, BASIS, "", between="linear").name.tolist()
    assert names[-1] == "between"
    assert not {"census_sheets", "band_spread", "age_bands", "service_bands"} & {*names}


@pytest.mark.parametrize("text", [EXPORT, SELECT])
def test_an_export_from_the_soas_site(text):
    width = max(map(len, rows(text)))
    table = [row + [""] * (width - len(row)) for row in rows(text)]
    assert xlpension.qx(table, 66) == xlpension.qx(pd.DataFrame(table[1:], columns=table[0]), 66) == 0.012
    name = "made_up_table(66)" if text is EXPORT else "t_2020_select_ultimate(66) + t_2020_select_select(65, 2) - 0.008"
    plan = [CASH[0], ["cash", "retirement", name, "lump sum"]]
    assert valued("sex,age,service\nM,65,1", plan, tables=table)[0] == pytest.approx(0.012)


def test_an_exported_scale_and_a_scaling_factor():
    scale = rows("Table Name:,A scale,\nRow\\Column,2021,2022\n65,0.01,0.02\n66,0.03,0.04")
    assert xlpension.qx(rows(EXPORT), 66, improvement=scale, base_year=2020, year=2022) == pytest.approx(
        0.012 * 0.97 * 0.96
    )
    with pytest.raises(PensionError, match="row 6, column 2: The scaling factor"):
        xlpension.qx(rows(EXPORT.replace("Factor:,0", "Factor:,3")), 66)


@pytest.fixture
def book(tmp_path):
    basis = [["interest", 0.05], ["mortality", 826], ["retirement_age", 65]]
    sheets = {"Census": CENSUS, "Plan": CASH, "Basis": basis, "Tables": [["age", "turnover"], [20, "=1/10"]]}
    sheets["Results"] = [['=PEN_VALUE(Census,Plan,Basis,Tables,"UC","liability")']]
    names = {"Census": "$A$1:$E$3", "Plan": "$A$1:$D$2", "Basis": "$A$1:$B$3", "Tables": "$A$1:$B$2"}
    return saved(workbook(sheets, **{name: f"{name}!{cells}" for name, cells in names.items()}), tmp_path / "book.xlsx")


def test_report_adds_a_publishers_files_to_tables(book, tmp_path):
    (tmp_path / "soa.csv").write_text("\n".join(map(str.strip, EXPORT.splitlines())) + "\n")
    rates = openpyxl.Workbook()
    rates.active.append(["Read the report before you use these."])
    for sheet, rate in (("Men", 12), ("Women", 8)):
        sheet = rates.create_sheet(sheet)
        for row in (["age", "qx per 1,000"], ["<60", 1], ["60-69", rate]):
            sheet.append(row)
    files = [tmp_path / "soa.csv", saved(rates, tmp_path / "rates.xlsx"), path_of(826)]
    flags = [part for file in files for part in ("--tables", file)]
    result = run("report", book, "-o", book, "--set", "Basis!B2=t_1983_gam_table_male", *flags)
    assert result.exit_code == 0
    assert "men_qx, women_qx" in result.stderr
    assert "sheet Sheet: Skipped" in result.stderr
    after = Book(book)
    assert after.formula("Tables!B2") == "=1/10"
    assert after["Results!A1"] == after.evaluate('=PEN_VALUE(Census,Plan,Basis,"","UC","liability","mortality",826)')
    after["Plan!C2"] = "made_up_table(66) + men_qx(69) + women_qx(60) + men_qx(20)"
    assert after.evaluate('=PEN_VALUE(Census,Plan,Basis,Tables,"UC","pvfb","retirement_age",40)') == pytest.approx(
        2 * 0.033
    )
    assert run("report", book, "-o", book, *flags).exit_code == 0
    assert Book(book)["Tables"] == after["Tables"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,turnover\n20,0.3\n", "other rates named turnover"),
        ("age,q\n20,0.3\n21,O.4\n", "rates.csv row 3, column 2"),
        ("Nothing here\n", "holds no table of rates"),
    ],
)
def test_a_file_of_rates_that_cannot_be_added(book, tmp_path, text, words):
    (tmp_path / "rates.csv").write_text(text)
    result = run("report", book, "-o", tmp_path / "out.xlsx", "--tables", tmp_path / "rates.csv")
    assert result.exit_code == 1
    assert words in result.stderr


def test_a_table_that_stops_at_100_names_last_age():
    table = [[age, 0.14 * 1.094 ** (age - 90)] for age in range(90, 101)]
    basis, old = BASIS | {"mortality": table}, RETIRED.replace("62", "95")
    for _ in range(2):  # the second time, all is remembered
        assert "last_age" in warnings_of(xlpension.expectancy, table, 100)
        assert "last_age" in valued(old, basis=basis)[1]
    assert "last_age" in listed(old, "warning", basis=basis)
    assert (
        warnings_of(xlpension.expectancy, table, 100, last_age="close")
        == valued(old, basis=basis, last_age="extend")[1]
        == ""
    )


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"pay_growth": "IF(service >= 30, 80%, 3%)"}, "(pay_growth): pay_growth reaches 80%"),
        ({"interest": 0.5}, "interest is 50%"),
        ({"interest": 0.0005}, "interest is 0.05%"),
        ({"interest": "4%/45%/5%"}, "interest reaches 45%"),
        ({"disability": "IF(age > 55, 30%, 0.3%)"}, "disability reaches 30%"),
        ({"interest": "0.0475%/0.05%/0.0525%"}, "far below the usual"),
        ({"mortality": 0.5}, "mortality is 50%"),
        ({"mortality": [[age, 0.0002] for age in range(121)]}, "the rate at 90 is 0.02%"),
        ({"improvement": [[20, 0.15], [21, 0.1]], "base_year": 2020}, "median of improvement is 12.5%"),
        ({"mortality": 2801, "improvement": 0.01, "base_year": 2008}, "If the table is static"),
        ({"multiplier": 8}, "(multiplier): multiplier is 8"),
        ({"improvement": 0.15, "base_year": 2020}, "improvement is 15%"),
        ({"spouse_age_difference": 30}, "spouse_age_difference is 30"),
    ],
)
def test_a_rate_far_from_the_usual(setting, words):
    for _ in range(2):
        assert words in valued(ACTIVE, basis=BASIS | setting)[1]
        assert words in warnings_of(xlpension.projection, rows(ACTIVE), PLAN, BASIS | setting, "", 2)


def test_unusual_rates_elsewhere_and_usual_ones():
    assert "increase is 30%" in valued(ACTIVE, [[*PLAN[0], "increase"], [*PLAN[1], 0.3]])[1]
    assert "ACCRUE is 40%" in valued(ACTIVE, [PLAN[0], ["cash", "retirement", "ACCRUE(0, 5% * pay, 40%)"]])[1]
    for _ in range(2):
        assert "interest is 50%" in warnings_of(xlpension.annuity, 826, 65, 0.5)
    fund = {"assets": 1e6, "method": "UC"}
    assert "returns is 70%" in warnings_of(xlpension.projection, rows(ACTIVE), PLAN, BASIS, "", 2, returns=0.7, **fund)
    usual = {"pay_growth": "IF(service < 2, 15%, 3%)", "withdrawal": "IF(age < 64, 40%, 0)", "interest": 0}
    assert valued(ACTIVE, basis=BASIS | usual)[1] == ""


def test_a_static_table_is_improved_with_a_warning_that_names_the_cure():
    def with_table(table, **basis):
        return valued(RETIRED, [[*PLAN[0], "mortality"], ["paid", "retired", "benefit", table]], BASIS | basis)

    improved = {"improvement": 0.01, "base_year": 2012}
    liability, warnings = with_table(3159, **improved)
    assert liability > with_table(3159)[0]
    assert 'MORTALITY(table, "improvement", 0)' in warnings
    assert with_table('MORTALITY(3159, "improvement", 0)', **improved) == with_table(3159)
    assert with_table("mortality", **improved)[1] == ""


def test_a_guarantee_that_the_member_does_not_have_needs_no_start_age():
    def with_test(test):
        plan = [
            [*PLAN[0], "if", "form"],
            ["a", "retired", "benefit", "", "life"],
            ["b", "retired", 1, test, "certain(3)"],
        ]
        return valued(RETIRED, plan)[1]

    assert with_test("age_now > 70") == ""
    assert "start_age" in with_test("age_now < 70")
