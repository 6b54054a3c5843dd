"""Every filled cell of a census is used, or is named to the user."""

import openpyxl
import pandas as pd
import pytest
from accounted import BASIS, MONTHLY, PLAN, listed, rows, valued
from hypothesis import given, settings
from hypothesis import strategies as st

import xlpension
from xlpension import PensionError
from xlpension.books.census_files import read_census_file
from xlpension.errors import CollectedWarnings

PENSIONER = "id,status,sex,DOB,benefit,{}\n1,retired,M,1946-01-01,24000,{}"
JOINT, SINGLE = 230_820, 143_230  # the same man on the standard headers, with a wife born in 1949 and with none


def pensioner(**columns):
    return PENSIONER.format(",".join(columns), ",".join(columns.values()))


def test_the_figures_on_the_standard_headers():
    options = {"frequency": 12}
    alone = xlpension.annuity(826, 80, 0.05, **options)
    both = xlpension.joint_annuity(826, 80, 825, 77, 0.05, first_alone=1, second_alone=1, **options)
    assert [24_000 * both, 24_000 * alone] == pytest.approx([JOINT, SINGLE], abs=0.5)


@pytest.mark.parametrize("header", ["Annuity Type", "Option Elected", "PAYOUT", "Rentenform"])
def test_a_form_under_any_header(header):
    census = pensioner(**{header: "100% J&S", "Spouse DOB": "1949-01-01"})
    assert valued(census, basis=MONTHLY) == (pytest.approx(JOINT, abs=0.5), "")


@pytest.mark.parametrize("header", ["Benef DOB", "BENEFDOB", "Contingent Annuitant Birth Date", "D.O.B. of wife"])
def test_a_second_lifes_birth_date(header):
    census = f"id,status,sex,DOB,benefit,form,{header}\n1,retired,M,1941-01-01,12000,100% J&S,1950-01-01"
    assert valued(census, basis=MONTHLY) == (pytest.approx(113_804, abs=0.5), "")


@pytest.mark.parametrize("header", ["Spouse Date of Death", "Benef DOD", "spouse_death_date"])
@pytest.mark.parametrize(("died", "expected"), [("2020-05-01", SINGLE), ("", JOINT), ("12/31/9999", JOINT)])
def test_a_spouse_who_has_died(header, died, expected):
    census = pensioner(**{"form": "100% J&S", "Spouse DOB": "1949-01-01", header: died})
    assert valued(census, basis=MONTHLY) == (pytest.approx(expected, abs=0.5), "")


GROUPS = "sex,age,service,pay,{}\nM,42,7,60000,120\nF,52,17,70000,85"


@pytest.mark.parametrize("header", ["No. of Employees", "# Members", "Participant Count", "Head Count"])
def test_a_count_under_another_header(header):
    assert valued(GROUPS.format(header)) == (pytest.approx(12_375_268.65, abs=0.005), "")


@pytest.mark.parametrize("header", ["Employees", "N", "Weight", "Anzahl"])
def test_what_may_be_a_count_brings_a_warning_that_its_setting_settles(header):
    liability, warnings = valued(GROUPS.format(header))
    assert liability == pytest.approx(137_379.10, abs=0.005)
    assert f'column E ("{header}")' in warnings
    assert f'"{header} = count"' in warnings
    assert valued(GROUPS.format(header), census_columns=f"{header} = count") == (pytest.approx(12_375_268.65), "")
    assert valued(GROUPS.format(header), census_columns=f"{header} = ignore") == (liability, "")


def test_a_column_that_a_formula_multiplies_by_is_not_the_count_too():
    plan = [PLAN[0], ["pension", "retirement", f"{PLAN[1][2]} * no_of_employees"]]
    assert valued(GROUPS.format("No. of Employees"), plan) == (pytest.approx(12_375_268.65), "")
    assert valued(GROUPS.format("No. of Employees"), where="no_of_employees > 0")[0] == pytest.approx(12_375_268.65)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Option": "2"}, '"Option = form"'),
        ({"form": "life", "Elected": "50% J&S"}, "the form of payment"),
        ({"Beneficiary %": "50"}, "share of the pension"),
        ({"Anteil": "60%"}, "share of the pension"),
        ({"Survivor Benefit": "12000"}, "what a survivor is paid"),
        ({"Years Certain": "10"}, "a period certain"),
        ({"form": "50% J&S", "X17": "1960-03-04"}, '"X17 = spouse_birth_date"'),
        ({"form": "50% J&S", "X17": "71"}, '"X17 = spouse_age"'),
        ({"form": "50% J&S", "Spouse Deceased?": "Y"}, "whether a spouse has died"),
        ({"form": "50% J&S", "Marital Status": "Widowed"}, '"Marital Status = married"'),
        ({"Deceased": "Y"}, "the status is not dead"),
        ({"Died On": "2025-02-03"}, "the status is not dead"),
        ({"Remark": "deceased"}, "who has died"),
        ({"Pension 2026": "25000"}, "a later benefit"),
        ({"Pension": "25000"}, 'for which E ("benefit") is read'),
        ({"QDRO %": "50"}, "use it in a formula"),
        ({"Dependant DOB": "1949-01-01"}, "a second life's birth date"),
        ({"Spouse DOB": "1949-01-01"}, "no survivor's pension is valued"),
    ],
)
def test_a_column_that_may_bear_on_the_liability(columns, words):
    assert words in valued(pensioner(**columns), basis=MONTHLY)[1]
    assert words in listed(pensioner(**columns), "warning", basis=MONTHLY)


@pytest.mark.parametrize("later", ["Pay 2026", "FY26 Salary", "2026 Comp (est.)", "New Salary"])
def test_a_later_years_pay(later):
    census = f"id,sex,age,service,Pay 2024,Pay 2025,{later}\n1,M,45,10,48000,50000,55000"
    (warning,) = valued(census, census_columns="Pay 2025 = pay")[1].splitlines()
    assert f'column G ("{later}"), but it may be a later pay' in warning


def test_a_census_form_that_the_plan_overrules():
    plan = [[*PLAN[0], "form"], ["paid", "retired", "benefit", "life"]]
    assert "give their own form" in valued(pensioner(form="50% J&S"), plan, MONTHLY)[1]


def test_a_plain_file_brings_no_warning_and_its_unread_columns_are_listed():
    extra = {
        "Name": ("Ann Lee", "Bo Chan"),
        "Dept": ("Sales", "IT"),
        "Pay Grade": ("7", "9"),
        "County": ("Kent", "LA"),
        "Zip": ("20815", "21044"),
        "Hours": ("40", "37"),
        "Bonus": ("1000", "25000"),
        "Marital Status": ("Single", "Married"),
        "Beneficiary Name": ("Jo Lee", ""),
        "Last Review": ("2025-03-01", "2025-04-01"),
        "Phone Number": ("5550100", "5550101"),
        "Death Benefit": ("50000", "50000"),
        "Salary 2024": ("48000", "58000"),
        "Rehire Date": ("2024-03-01", "2025-04-01"),
        "Postal": ("50601", "53703"),
        "Next Pay Review": ("2026-04-01", "2026-04-01"),
        "Death in service": ("Y", "N"),
        "I-9 Form": ("Y", "Y"),
        "Initials": ("AL", "JS"),
    }
    census = rows("id,sex,DOB,DOH,pay\n1,F,1980-03-04,2005-06-07,50000\n2,M,1970-01-02,1999-01-01,60000")
    census = [[*row, *cells] for row, cells in zip(census, [extra, *zip(*extra.values(), strict=True)], strict=True)]
    assert valued(census)[1] == ""
    notes = listed(census, "note")
    assert all(f'("{header}")' in notes for header in extra)
    plan = [PLAN[0], ["pension", "retirement", "1% * (pay + bonus) * credited"]]
    assert "Bonus" not in listed(census, "note", plan).partition("Nothing in the valuation reads")[2]
    assert 'Left out G ("Dept")' in listed(census, "note", census_columns="Dept = ignore")


def test_the_joint_pensions_on_the_assumed_spouse_are_counted():
    census = """id,status,sex,age,benefit,form,spouse_age,married
        1,R,M,70,9000,50% J&S,,
        2,R,M,71,9000,50% J&S,68,
        3,R,M,72,9000,life,,
        4,R,M,73,9000,50% J&S,,N
        5,TV,F,50,9000,100% J&S,,"""
    assert "2 joint or spouse's pensions of members who have left fell back" in listed(census, "note", basis=MONTHLY)


@pytest.mark.parametrize(
    "row",
    [
        ["", "Ann Lee"],
        ["", "Sum Yi", "F", "", "", "9000"],
        ["", "Di Ray", "F", "", "", "", "Total Rewards"],
        ["", "Di Ray", "", "", "", "9000"],
        ["*7", "", "", "45"],
    ],
)
def test_a_row_that_could_be_a_person_is_not_skipped(row):
    census = rows("id,name,sex,age,service,pay,dept\n1,Al Fox,M,40,5,50000,IT\n2,Bo Chan,F,50,9,60000,IT")
    with pytest.raises(PensionError, match="row 4"):
        valued([*census, row])


def test_sheets_are_chosen(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Staff, London": "id,status,sex,age,service,pay\nA1,A,F,45,10,60000",
        "Workings": "Age,Service,Salary\n45,10,60000\n46,11,61500",
    }
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows(text):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    file, alone = read_census_file(tmp_path / "a.xlsx"), valued(sheets["Staff, London"])
    with pytest.raises(PensionError, match="census_sheets"):
        valued(file)
    assert "Workings: This sheet is valued as members" in valued(file, status_codes="Workings = A", default_sex="F")[1]
    for census in (file, file.rows()):
        assert valued(census, census_sheets="staff, london") == alone
    assert "Left out the sheets Workings" in listed(file, "note", census_sheets="Staff, London")
    with pytest.raises(PensionError, match=r'no sheet "Staf".*The sheets are Staff, London, Workings'):
        valued(file, census_sheets="Staf")


@pytest.mark.parametrize(
    ("census", "wrong"),
    [
        ("id,status,sex,age,benefit\n1,DEC,M,70,9000", "= deferred"),
        ("id,status,sex,age,benefit\n1,R,2,70,9000", "= M"),
        ("id,status,sex,age,benefit,form\n1,R,M,70,9000,Level Income", "joint(50%)"),
        ("id,status,sex,age,benefit,form\n1,R,M,70,9000,5 year certain", "joint(50%)"),
        ("id,sex,age,service,2025 Comp,2024 Comp,2021 Comp\n1,M,45,9,5,4,3", "Comp = pay"),
    ],
)
def test_a_hint_suggests_no_meaning(census, wrong):
    errors = listed(census, "error")
    assert " in the Basis" in errors
    assert wrong not in errors


def test_a_missing_header_is_not_matched_to_another_years():
    errors = listed("id,sex,age,service,Wages 2024\n1,M,45,9,50000", "error", census_columns="Wages 2025 = pay")
    assert 'No column is headed "Wages 2025". The headers are' in errors


HIRE = {"sex": "F", "age": 30, "pay": 50_000}


@pytest.mark.parametrize(
    "entrants",
    [[HIRE], pd.DataFrame([HIRE]), {"Hires": pd.DataFrame([HIRE])}, [["Hires"], [*HIRE], [*HIRE.values()]], HIRE],
)
def test_entrants_are_read_as_a_census_is(entrants):
    def payroll(entrants):
        census = rows("sex,age,service,pay\nM,64,9,70000")
        return xlpension.projection(census, PLAN, BASIS, "", 2, growth=0, entrants=entrants).payroll.tolist()

    assert payroll(entrants) == payroll([[*HIRE, "service"], [*HIRE.values(), 0]])
    assert payroll(entrants)[1] == pytest.approx(50_000)


def test_the_entrants_warnings_are_given():
    with CollectedWarnings() as found:
        entrants = [HIRE | {"Weight": 3}, HIRE | {"Weight": 1}]
        xlpension.projection(rows("sex,age,service,pay\nM,64,9,70000"), PLAN, BASIS, "", 2, growth=0, entrants=entrants)
    assert str(*found).startswith('entrants row 1, column 4: Nothing reads column D ("Weight")')


WHOLE = rows(
    """id,status,sex,birth_date,hire_date,pay,benefit,form,spouse_birth_date,spouse_sex,start_age,pay_1,married
    11,active,F,1981-03-14,2009-06-01,72000,,,,,,70000,Y
    12,active,M,1962-04-03,1999-11-22,123000,,,,,,100000,N
    13,deferred,M,1975-11-02,,,6400,life,,,60,,
    14,retired,F,1954-07-21,,,21500,50% J&S,1949-02-03,F,,,
    15,retired,M,1948-01-02,,,18000,100% J&S,1960-05-06,F,,,"""
)
RICH = [[*PLAN[0], "form"], [*PLAN[1], "joint(50%)"]], MONTHLY | {"pay_growth": 0.03}
HEADERS = st.sampled_from(["Misc", "Col 7", "Value", "Type", "Date", "Total", "Info 2025", "Name", "Spouse", ""])
HEADERS |= st.text("abcdefghijklmnopqrstuvwxyz ", min_size=1, max_size=9)
CELLS = st.sampled_from(["", "3", "0.5", "65", "Y", "M", "see file", "50% J&S", "1955-06-07", "41000", "Ann Lee"])


def assert_same_or_named(census, *, column=None, row=None, severities=("error", "warning")):
    found = xlpension.problems(census, *RICH, "")
    found = found[found.severity.isin(severities)]
    if "error" not in found.severity.tolist():
        liability = valued(census, *RICH)[0]
        if liability == pytest.approx(valued(WHOLE, *RICH)[0], rel=1e-12):
            return
    header = census[0][column] if column is not None else ""
    in_words = (
        found.message.str.contains(f'"{" ".join(header.split())}"', regex=False).any() if header.strip() else False
    )
    is_lacking = column is not None and (found.severity == "error").any()  # it says which column is missing
    assert in_words or is_lacking or (found.row == row).any() or (found.column == (column or 0) + 1).any(), census


@settings(max_examples=120)
@given(st.integers(0, len(WHOLE[0]) - 1), HEADERS)
def test_a_renamed_column(column, header):
    census = [[header if at == column else cell for at, cell in enumerate(WHOLE[0])], *WHOLE[1:]]
    assert_same_or_named(census, column=column, severities=("error", "warning", "note"))


@pytest.mark.parametrize("column", range(len(WHOLE[0]) - 1), ids=WHOLE[0][:-1])
def test_a_column_under_a_header_that_says_nothing_brings_more_than_a_note(column):
    """But for married: Y and N could be about anything."""
    census = [["Xq" if at == column else cell for at, cell in enumerate(WHOLE[0])], *WHOLE[1:]]
    assert_same_or_named(census, column=column)


@given(st.permutations(range(len(WHOLE[0]))), st.permutations(range(len(WHOLE))))
def test_columns_and_rows_in_any_order(across, down):
    census = [[WHOLE[row][column] for column in across] for row in down]
    if down[0] == 0:
        assert valued(census, *RICH) == (pytest.approx(valued(WHOLE, *RICH)[0], rel=1e-12), "")
    else:
        with pytest.raises(PensionError, match=rf"row 1: {down.index(0)} rows? above the header"):
            valued(census, *RICH)


@settings(max_examples=80)
@given(st.integers(0, len(WHOLE[0])), HEADERS, st.lists(CELLS, min_size=5, max_size=5).filter(any))
def test_an_added_column_is_always_named(column, header, cells):
    census = [[*row[:column], cell, *row[column:]] for row, cell in zip(WHOLE, [header, *cells], strict=True)]
    assert_same_or_named(census, column=column)
    found = xlpension.problems(census, *RICH, "")
    letter = "ABCDEFGHIJKLMN"[column]
    assert (
        found.message.str.contains(rf"\b{letter} \(|column {letter}\b| as ").any() or (found.column == column + 1).any()
    )


@settings(max_examples=120)
@given(st.integers(0, len(WHOLE)), st.integers(1, 5), st.sets(st.integers(1, len(WHOLE[0]) - 1)), st.booleans())
def test_an_added_member_with_any_cells_missing_is_valued_or_refused(row, like, missing, has_id):
    member = ["99" * has_id, *("" if at in missing else cell for at, cell in enumerate(WHOLE[like]) if at)]
    census = [*WHOLE[:row], member, *WHOLE[row:]]
    found = xlpension.problems(census, *RICH, "")
    at_row = found.severity[found.row == row + 1].tolist()
    is_counted = xlpension.problems(census, *RICH, "", show="totals").rows.sum() == len(WHOLE) if row else False
    assert is_counted or at_row or not any(member)
    if member[3] and (has_id or member[2]):  # a birth date with an id or a sex
        assert is_counted or "error" in at_row
