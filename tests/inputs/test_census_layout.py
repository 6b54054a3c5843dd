"""Headers, titles, totals and sheets."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from census_reading import actives, contents, errors, headed, padded, read, said, serial, values

pytestmark = pytest.mark.usefixtures("in_each_form")

HEADER = ["id", "status", "sex", "birth_date", "hire_date", "pay", "benefit"]
MEMBERS = [
    ["E1", "active", "M", "1965-04-25", "1990-01-15", 52_000.0, None],
    ["E2", "active", "F", "1980-11-03", "2010-06-30", 61_000.0, 2_500.0],
    ["E3", "retired", "F", "1950-02-14", None, None, 12_000.0],
]
CLEAN = [HEADER, *MEMBERS]
TOTAL = ["Total", None, None, None, None, 113_000.0, 14_500.0]


def same_as_clean(rows, **settings):
    census = read(rows, **settings)
    assert contents(census) == contents(read(CLEAN))
    return census


def test_a_clean_census_is_read_with_nothing_to_say():
    census = read(CLEAN)
    assert census.problems == ()
    assert values(census, "age") == pytest.approx([60 + 251 / 365, 45 + 59 / 365, 75 + 321 / 365])
    assert values(census, "service") == pytest.approx([35 + 351 / 365, 15 + 185 / 365, None])
    assert values(census, "credited") == values(census, "service")
    assert values(census, "count") == [1, 1, 1]
    assert str(census.place(1, "age")) == "Census row 3, column 4 (age of member E2)"


@pytest.mark.parametrize(
    ("name", "header"),
    [
        *(("id", text) for text in ("EE ID", "Emp No", "Member #", "EmployeeID", "emp. no.", "SSN")),
        *(("birth_date", text) for text in ("DOB", "D.O.B.", "Date of Birth", "Date of\nBirth", "DOB (yyyy-mm-dd)")),
        *(("hire_date", text) for text in ("DOH", "DOJ", "Date of Joining", " HIRE  DATE ")),
        *(("pay", text) for text in ("Salary", "Comp", "Earnings", "Annual Salary ($)", "YearlyPay", "Pay 2025")),
        *(("benefit", text) for text in ("Accrued Ben", "Pension", "Annual Pension", "Pension p.a. (£)")),
        ("sex", "Gender"),
    ],
)
def test_usual_headers(name, header):
    census = same_as_clean(headed(CLEAN, **{name: header}))
    assert not said(census, "warning")


@pytest.mark.parametrize(
    ("header", "years"), [("YOS", 18), ("Svc", 18), ("Years of Service", 18), ("Svc (months)", 1.5)]
)
def test_headers_for_service(header, years):
    assert values(read(headed(actives(service=[18.0]), service=header)), "service") == [years]


def test_other_headers_become_formula_names():
    extra = {
        "Union Code": ["U1"],
        "Année d'entrée": [2001.0],
        "401k Balance": [9.0],
        "Age at Hire": [44.0],
        "部门": ["甲"],
    }
    census = read(actives(**extra))
    names = ["union_code", "année_d_entrée", "_401k_balance", "age_at_hire", "部门"]
    assert [values(census, name) for name in names] == list(extra.values())


def test_two_candidates_are_refused_until_one_is_named():
    rows = actives(pay=None, **{"Pay 2024": [40_000.0], "Pay 2025": [42_000.0]})
    assert 'Two columns could be pay: F ("Pay 2024") and G ("Pay 2025"). Name one pay' in errors(rows)
    for mapping in ("Pay 2025 = pay", "column G = pay", "column 7=Pay", "Pay 2024 = ignore"):
        assert values(read(rows, census_columns=mapping), "pay") == [42_000]
    assert values(read(rows, census_columns="Pay 2025 = pay; Pay 2024 = pay_1"), "pay_1") == [40_000]


def test_vesting_and_credited_service():
    rows = actives(service=None, **{"Vesting Svc": [10.0], "Credited Svc": [9.0]})
    assert "Two columns could be service" in errors(rows)
    for census in (
        read(rows, census_columns="Vesting Svc = service"),
        read(headed(rows, **{"Vesting Svc": "service"})),
    ):
        assert (values(census, "service"), values(census, "credited")) == ([10], [9])


def test_a_standard_name_beats_another_name_and_past_pay_is_no_rival():
    census = read(actives(Salary=[1.0], pay_1=[48_000.0], pay_2=["46,000"], carried_liability=[7.0]))
    assert [values(census, name) for name in ("pay", "salary", "pay_1", "pay_2")] == [[50_000], [1], [48_000], [46_000]]


def test_a_header_used_twice_is_never_read_as_either():
    assert "column G = pay" in errors([[*actives(pay=[1.0])[0], "pay"], [*actives(pay=[1.0])[1], 2.0]])
    census = read(headed(actives(a=[1.0], b=[2.0]), a="Bonus", b="Bonus"))
    assert "bonus" not in census.columns
    assert values(census, "bonus_column_8") == [2]


def test_headers_in_another_language_are_mapped():
    rows = [["Nº", "État", "Sexe", "Né(e) le", "Embauche", "Salaire, brut", "Rente"], *MEMBERS]
    assert "census_columns" in errors(rows)
    pairs = zip(rows[0], HEADER, strict=True)
    same_as_clean(rows, census_columns=", ".join(f"{theirs} = {ours}" for theirs, ours in pairs))


def test_a_mapping_that_finds_nothing_is_an_error():
    assert "Did you mean Wage Rate?" in errors(actives(**{"Wage Rate": [1.0]}), census_columns="Wage Rat = pay")
    assert "is not a pair" in errors(CLEAN, census_columns="Salary")


def test_two_columns_may_share_a_name_if_no_member_has_both():
    rows = actives(status=["A", "R"], Accrued=[3_000.0, None], Paid=[None, 9_000.0])
    assert values(read(rows, census_columns="Accrued = benefit, Paid = benefit"), "benefit") == [3_000, 9_000]
    rows[1][-1] = 1.0
    assert "both are filled" in errors(rows, census_columns="Accrued = benefit, Paid = benefit")


def test_titles_blank_rows_repeated_headers_and_footnotes_are_listed():
    rows = [
        ["Acme plan"],
        ["As of", "2026-01-01"],
        [],
        HEADER,
        MEMBERS[0],
        [" "],
        ["---", "---"],
        ["Acme plan"],
        HEADER,
    ]
    rows += [*MEMBERS[1:], [], ["* Pay is annual"], ["Prepared by HR", " on request"], ["Printed:", "2026-01-05"]]
    census = same_as_clean(rows)
    assert [problem.place.row for problem in census.problems] == [1, 2, 7, 8, 9, 13, 14, 15]
    assert census.rows.tolist() == [5, 10, 11]


@pytest.mark.parametrize(
    "header",
    [
        [
            [None, None, None, "Date of", "Date of", "Annual", "Accrued"],
            ["id", "Status", "Sex", "Birth", "Hire", "Pay", "Ben"],
        ],
        [["Emp", "Status", "Sex", "Date of", "Date of", "Salary", "Pension"], ["No", None, None, "Birth", "Joining"]],
        [["Member", None, None, "Dates", None, "Amounts", None], HEADER],
        [HEADER, [None, None, None, "yyyy-mm-dd", "yyyy-mm-dd", "$ per year", "$"]],
    ],
)
def test_a_header_in_two_rows(header):
    same_as_clean([*header, *MEMBERS])


@pytest.mark.parametrize("header", [[[None] * 6 + ["Monthly"], HEADER], [HEADER, [None] * 6 + ["per month"]]])
def test_a_unit_in_the_other_header_row_counts(header):
    assert values(read([*header, *MEMBERS]), "benefit") == [None, 30_000, 144_000]


def test_a_label_merged_across_the_spouses_columns():
    census = read(
        [
            [None, None, None, None, "Spouse", None],
            ["id", "status", "sex", "age", "Age", "Sex"],
            [1, "R", "M", 70, 67, "F"],
        ]
    )
    assert [values(census, name) for name in ("age", "sex", "spouse_age", "spouse_sex")] == [[70], ["M"], [67], ["F"]]


@pytest.mark.parametrize(
    "label", ["Total", "TOTALS:", "Grand Total", "Subtotal", "Total (3 members)", "Acme total", None]
)
def test_a_total_is_skipped_and_tied(label):
    census = same_as_clean([*CLEAN, [label, *TOTAL[1:]]])
    assert "row 5: Skipped a total" in said(census, "note")
    assert not said(census, "warning")


def test_subtotals_are_tied_to_their_own_rows():
    first, second = ["Subtotal", *[None] * 4, 113_000.0, 2_500.0], [None, "Total retired", *[None] * 4, "12,000"]
    assert not said(same_as_clean([HEADER, *MEMBERS[:2], first, MEMBERS[2], second, TOTAL]), "warning")


def test_a_total_that_differs_is_a_warning():
    census = read([HEADER, *MEMBERS[1:], TOTAL])
    assert "The total is 113000, but the pay read adds to 61,000.00" in said(census, "warning").replace('"', "")


@pytest.mark.parametrize("label", ["Total", "Average", "Total actives", "Total Dept 5"])
def test_a_total_with_an_age_is_no_member(label):
    assert len(read([*actives(age=[40.0, 50.0]), [label, None, None, 90.0, 2.0, 100_000.0]])) == 2
    assert len(read([["id", "age", "service", "pay"], [1, 40, 1, 50_000], [label, 40, 1, 50_000]])) == 1


def test_a_member_is_never_taken_for_a_total_or_a_note():
    assert len(read(actives(dept=["Total Rewards", "Total"], name=["Sum Yi", "Mean"]))) == 2
    assert len(read([["name", "age", "service"], ["Sum Yi", 40, 1], ["Ann Mean", 50, 2]])) == 2
    for last in (["E4", *[None] * 4, 9_000.0], [None, "active", "M", None, None, 9_000.0], ["E4"], ["Ann Lee", "A"]):
        assert "row 5" in errors([*CLEAN, last])
    assert "row 2" in errors([HEADER, ["Ann", "active", "F"], *MEMBERS])
    assert "row 3" in errors([HEADER, MEMBERS[0], [None, *TOTAL[1:]], *MEMBERS[1:]])


def test_a_member_above_the_header_is_an_error():
    assert "row 1: 1 row above the header in row 2" in errors([MEMBERS[0], HEADER, *MEMBERS[1:]])
    assert "3 rows above the header in row 4" in errors([*MEMBERS, HEADER])
    assert "300 rows above the header in row 301" in errors([*MEMBERS * 100, HEADER, MEMBERS[0]])
    assert "row 1: 1 row above" in errors([[40, 5], ["age", "service"], [50, 6]])


def test_lists_under_captions_with_their_own_headers():
    rows = [["Active members"], ["id", "age", "service", "pay"], [1, 40, 5, 50_000], []]
    rows += [["Retirees"], ["id", "Monthly Pension", "age"], [2, 1_000, 70], ["Widows"], [3, 500, 80]]
    census = read(rows)
    assert values(census, "status") == ["active", "retired", "beneficiary"]
    assert values(census, "benefit") == [None, 12_000, 6_000]
    assert '"Others" (1 member)' in errors([*rows, ["Others"], [4, 1, 60]])


def test_a_row_that_has_slipped_past_the_header_is_refused():
    assert "52,000" in errors([["id", "age", "service", "pay"], ["1", "40", "5", "52", "000"]])
    assert "has no header" in said(same_as_clean([HEADER, [*MEMBERS[0], "see note"], *MEMBERS[1:]]), "warning")


@pytest.mark.parametrize(
    ("source", "message"),
    [([HEADER], "no members"), ([[None]], "empty"), ([], "empty"), ("", "Give a range"), (HEADER, "Give a range")],
)
def test_no_members_is_an_error(source, message):
    assert message in errors(source)


def test_python_objects_are_read_as_rows_are():
    frame = pd.DataFrame(MEMBERS, columns=HEADER)
    dated = frame.assign(
        birth_date=pd.to_datetime(frame.birth_date), hire_date=pd.to_datetime(frame.hire_date, utc=True)
    )
    for source in (
        frame,
        dated,
        frame.set_index("id"),
        frame.convert_dtypes(),
        frame.astype({"status": "category"}),
        frame.to_dict("list"),
        frame.to_dict("records"),
        {name: frame[name].to_numpy() for name in frame},
        np.array(CLEAN, dtype=object),
        pd.DataFrame(padded([["Acme"], *CLEAN])),
        pd.DataFrame(CLEAN, columns=["Acme", *(f"Unnamed: {number}" for number in range(1, 7))]),
        tuple(map(tuple, CLEAN)),
    ):
        same_as_clean(source)


def test_a_dict_of_dataframes_is_a_workbook_of_sheets():
    frame = pd.DataFrame(MEMBERS, columns=HEADER).drop(columns="status")
    same_as_clean({"Actives": frame[:2], "Retirees": frame[2:], "Notes": pd.DataFrame()})


def test_reading_leaves_a_dataframe_as_it_was():
    frame = pd.DataFrame({"age": [40.0], "service": [5.0], "Monthly Pay": [4_000.0], "bonus": [1.0]})
    census = read(frame)
    frame.loc[0, "bonus"] = 2.0
    assert (frame["Monthly Pay"].tolist(), values(census, "pay"), values(census, "bonus")) == ([4_000], [48_000], [1])
    assert (values(census, "id"), values(census, "status")) == (["1"], ["active"])
    assert "numbered from 1" in said(census, "note") and "all are active" in said(census, "note")


def test_an_early_date_from_python_is_not_taken_for_a_year():
    born = [dt.date(1905, 5, 18), dt.date(1898, 1, 1)]
    for dates in (born, pd.to_datetime(born)):
        census = read({"status": "retired", "birth_date": dates}, serial(1975, 1, 1))
        assert values(census, "birth_date") == [1965, serial(1898, 1, 1)]


def test_every_error_is_reported_at_once_and_a_flood_is_counted():
    found = errors(actives(status=["D", "A", "A"], age=[40.0, "x", 40.0], pay=[1.0, 1.0, "(5)"])).splitlines()
    assert len(found) == 3
    assert 'Census row 3, column 4 (age of member E2): "x" is not a number. Correct it or clear it.' in found
    assert "The same goes for 500 more members" in errors(actives(pay=["x"] * 1500))


def test_room_left_in_a_range_changes_nothing():
    for blank in (None, ""):
        assert same_as_clean([*([*row, blank, blank] for row in CLEAN), *[[blank] * 9] * 50]).problems == ()
    assert "row 55" in errors([*CLEAN, *[[None] * 7] * 50, [None, "active", "F", *[None] * 4], [None] * 7])
