"""Dates, codes, ids, amounts and forms of payment."""

import datetime as dt

import pytest
from census_reading import actives, errors, headed, read, said, serial, values

from xlpension.cells import ErrorValue

pytestmark = pytest.mark.usefixtures("in_each_form")


def born(*cells, **settings):
    return values(read(actives(birth_date=cells), **settings), "birth_date")


def pay(*cells, **settings):
    return values(read(actives(pay=cells), **settings), "pay")


def retirees(**columns):
    size = len(next(iter(columns.values())))
    return actives(**{"status": ["R"] * size, "age": [70.0] * size, "pay": None, "benefit": [9_000.0] * size} | columns)


@pytest.mark.parametrize(
    "cell",
    [
        *(dt.date(1965, 1, 1), dt.datetime(1965, 1, 1, 23, 59), 23743, 23743.75, "23743", 19650101, "19650101"),
        *("1965-01-01", "1965/1/1", "1-Jan-1965", "01JAN1965", "January 1st, 1965", "Friday, 1 January 1965"),
        *("1965-01-01 00:00:00", "1965-01-01T23:30:00-05:00", "1/1/1965 12:00 AM", "01JAN1965:00:00:00"),
        *("01.01.1965", "1965年1月1日", "\uff11\uff19\uff16\uff15-01-01", "\u0661\u0669\u0666\u0665-\u0661-\u0661"),
    ],
)
def test_the_first_of_january_1965(cell):
    assert born(cell) == [23743]


@pytest.mark.parametrize("cell", [1965, "1965"])
def test_a_bare_year_is_asked_about(cell):
    assert "is a year, not a date" in errors(actives(birth_date=[cell]))


@pytest.mark.parametrize(
    "cell", ["31/02/1970", "1970-02-30", 19701301, "29-Feb-1970", "01011965", 650101, 45, "Jan 1965", "soon", True, -5]
)
def test_what_is_no_date_is_an_error(cell):
    found = errors(actives(birth_date=[cell]))
    assert "birth_date of member E1" in found and len(found.splitlines()) == 1


def test_two_digit_years_take_the_latest_century_with_a_warning():
    census = read({"status": "beneficiary", "birth_date": ["1/1/65", "1-Jan-28", "1/1/25"]})
    assert values(census, "birth_date") == [23743, serial(1928, 1, 1), serial(2025, 1, 1)]
    assert "Two-digit years (3 members)" in said(census, "warning")


def test_dates_after_the_valuation_date():
    assert "Born after the valuation date, on 2028-03-01: was 1928 meant?" in errors(
        actives(birth_date=[dt.date(2028, 3, 1)])
    )
    assert "Hired after the valuation date" in errors(actives(hire_date=["2026-02-01"]))


def test_dates_need_a_valuation_date_only_when_nothing_else_serves():
    assert "Add valuation_date" in errors(actives(birth_date=["1965-01-01"]), None)
    assert "Add valuation_date" in errors(actives(hire_date=["2000-01-01"]), None)
    census = read(actives(age=[61.0], service=[26.0], birth_date=["1965-01-01"], hire_date=["2000-01-01"]), None)
    assert (values(census, "age"), values(census, "hire_date")) == ([61], [serial(2000, 1, 1)])


def test_the_column_decides_the_order_of_day_and_month():
    assert born("03/04/1965", "25/04/1965")[0] == serial(1965, 4, 3)
    assert born("03/04/1965", "04/25/1965")[0] == serial(1965, 3, 4)
    assert born("03/04/1965", date_order="dmy") == [serial(1965, 4, 3)]
    assert born("03/04/1965", date_order="Month first") == [serial(1965, 3, 4)]
    assert born("65/04/03", date_order="ymd") == [serial(1965, 4, 3)]
    stated = headed(actives(birth_date=["03/04/1965"]), birth_date="DOB (DD/MM/YYYY)")
    assert values(read(stated), "birth_date") == [serial(1965, 4, 3)]


@pytest.mark.parametrize(
    ("cells", "settings"),
    [
        (["03/04/1965", "1965-04-25"], {}),
        (["25/04/1965", "04/25/1965"], {}),
        (["25/04/1965"], {"date_order": "mdy"}),
        (["65/04/03"], {}),
        (["03/04/1965"], {"date_order": "US"}),
    ],
)
def test_an_order_in_doubt_asks_for_date_order(cells, settings):
    assert "date_order" in errors(actives(birth_date=cells), **settings)


def test_date_cells_among_text_dates_may_have_been_swapped():
    census = read(actives(birth_date=[dt.date(1965, 3, 4), "25/04/1965"]))
    assert "swapped day and month" in said(census, "warning")
    assert not said(read(actives(birth_date=[dt.date(1965, 3, 14), "25/04/1965"])), "warning")


@pytest.mark.parametrize(
    "cell",
    [
        0,
        "0",
        1,
        "1/1/1900",
        dt.date(1900, 1, 1),
        "12/31/9999",
        dt.date(9999, 12, 31),
        99991231,
        "00000000",
        "00/00/0000",
    ],
)
def test_placeholders_are_blank(cell):
    census = read(retirees(spouse_birth_date=[cell]))
    assert values(census, "spouse_age") == [None]
    assert "stands for no date" in said(census, "note")
    assert "Members need age or birth_date" in errors(actives(birth_date=[cell]))


def test_ages_run_by_anniversaries():
    census = read(actives(birth_date=["1964-02-29", "1965-03-01", "1965-02-28"]), serial(2025, 3, 1))
    assert values(census, "age") == pytest.approx([61, 60, 60 + 1 / 365], abs=1e-12)


def test_a_birth_date_comes_before_an_age_and_service_before_a_hire_date():
    census = read(actives(age=[50.0], birth_date=["1966-01-01"], service=[10.0], hire_date=["2000-01-01"]))
    assert (values(census, "age"), values(census, "service")) == ([60], [10])
    assert "birth_date gives 60.00" in said(census, "warning")


def test_a_leavers_service_stops_on_leaving():
    rows = actives(status=["TV", "TV"], hire_date=["2000-01-01"] * 2, termination_date=["2010-01-01", None])
    assert values(read(rows), "service") == [10, None]


def test_sex():
    cells = ["M", "f", "male", " Female ", "U", "X", None]
    assert values(read(actives(sex=cells)), "sex") == ["M", "F", "M", "F", "", "", ""]
    census = read(actives(sex=cells), default_sex="female")
    assert values(census, "sex")[3:] == ["F"] * 4
    assert "default_sex, F, is used for 3 members" in said(census, "note")
    assert 'The sex "1" (2 members) has no one meaning. Say what it is with sex_codes' in errors(
        actives(sex=[1, "1", 2])
    )
    assert values(read(actives(sex=[1, "2", "01"]), sex_codes="1 = M, 2 = F"), "sex") == ["M", "F", "M"]
    assert values(read(actives(sex=[0, 1]), sex_codes="0=male; 1=female"), "sex") == ["M", "F"]


@pytest.mark.parametrize(
    ("status", "codes"),
    [
        ("active", ["A", "Act", "ACTIVE"]),
        ("deferred", ["TV", "VT", "Term Vested", "Preserved"]),
        ("retired", ["R", "Ret", "Pensioner"]),
        ("disabled", ["Dis"]),
        ("beneficiary", ["B", "Surv", "Widow"]),
        ("dead", ["Deceased"]),
        ("paid_out", ["Paid Out", "Non-vested Term", "Ineligible"]),
    ],
)
def test_status(status, codes):
    assert values(read(actives(status=codes)), "status") == [status] * len(codes)


def test_doubtful_status_codes_are_listed_with_their_counts():
    codes = ["D", "D", "T", "LOA", "QDRO", 3, "NA", "A1", None]
    found = errors(actives(status=codes))
    assert '"D" (2 members)' in found and len(found.splitlines()) == 8
    mapping = "d = disabled, T = paid out, LOA = A, QDRO = beneficiary, 3 = retired, NA = active, A1 = A, blank = dead"
    expected = ["disabled", "disabled", "paid_out", "active", "beneficiary", "retired", "active", "active", "dead"]
    assert values(read(actives(status=codes), status_codes=mapping), "status") == expected
    assert "Give active, deferred" in errors(actives(status=codes), status_codes="D = gone")


def test_members_with_no_liability_are_kept_and_need_no_age():
    assert len(read(actives(status=["A", "Deceased", "Paid Out"], age=[40.0, None, None]))) == 3


def test_ids_are_text():
    assert values(read(actives(id=["00123", 124.0, "125.0", "1E5", 10**17 + 1])), "id") == [
        *("00123", "124", "125", "1E5", "100000000000000001")
    ]
    assert values(read(actives(id=["00123", "123"])), "id") == ["00123", "123"]
    for lost in ("1.23E+11", 1.234567890123457e17):
        assert "has lost digits" in errors(actives(id=[lost]))


@pytest.mark.parametrize("number", ["123-45-6789", "123456789", 123456789])
def test_social_security_numbers_are_masked(number):
    found = errors(actives(id=[number, number], pay=["x", "x"]))
    assert "***-**-6789" in found and "123" not in found


def test_the_same_id_twice():
    assert "in row 2 and row 4" in errors(actives(id=[7, 8, "7.0"]))
    assert "The same member is in row 2 and row 3" in errors(actives(id=["é", "é"]))
    assert "same id and status" in errors(actives(id=[7, 7], age=[40.0, 50.0]))
    census = read(retirees(id=[7, 7], status=["Ret", "Widow"]))
    assert "retired in row 2 and beneficiary in row 3. Both are valued" in said(census, "warning")
    assert "The id is blank for 2 members" in said(read(actives(id=[None, 1, None])), "warning")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["$52,000.00", "52 000", "52\xa0000", "52'000", "USD 52000", "5.2E+04"], [52_000] * 6),
        (["1.234,56", "52.000", "52 000,5 €"], [1_234.56, 52_000, 52_000.5]),
        (["12,34,567", "Rs. 5,00,000/-"], [1_234_567, 500_000]),
        (["52,000", "61,250"], [52_000, 61_250]),
        (["1234.567", "123.456"], [1_234.567, 123.456]),
    ],
)
def test_amounts(cells, expected):
    assert pay(*cells) == expected


def test_a_decimal_mark_in_doubt_is_asked_about():
    assert '"52.000" could be 52 or 52000. Set decimal_mark' in errors(actives(pay=["52.000"]))
    assert "decimal_mark" in errors(actives(pay=["52000.5", "52000,5"]))
    assert "decimal_mark" in errors(actives(pay=["52,000"], age=["45,5"]))
    assert "does not fit decimal_mark" in errors(actives(pay=["52000,5"]), decimal_mark="point")
    assert pay("52.000", decimal_mark="comma") == [52_000]
    assert values(read(actives(pay=["52.000"], age=["45,125"], service=["1,5"])), "pay") == [52_000]
    assert values(read(actives(age=["45.125", "45 years"])), "age") == [45.125, 45]


@pytest.mark.parametrize("cell", ["(500)", "-500", "500-", "$(500)", -500])
def test_negative_pay_is_an_error(cell):
    assert "is negative" in errors(actives(pay=[cell]))


@pytest.mark.parametrize(
    "cell", ["52k", "5%", "1,23,4", "52,00.0", "1 2", "inf", float("inf"), ErrorValue("#REF!"), True]
)
def test_what_is_no_amount_is_an_error(cell):
    assert "is not a number" in errors(actives(pay=[cell]))


def test_the_dash_is_zero():
    assert values(read(actives(benefit=["$ -", "-"], balance=["(500)", "$ -"])), "benefit") == [0, 0]
    assert values(read(actives(balance=["(500)", "$ -"])), "balance") == [-500, 0]


@pytest.mark.parametrize("cell", [None, "N/A", "#N/A", ErrorValue("#N/A"), 0])
def test_a_blank_is_an_error_only_where_it_is_needed(cell):
    assert pay(cell) == [None]
    assert values(read(retirees(benefit=[cell], service=[cell])), "benefit") == [None]
    assert "Members need age" in errors(actives(age=[cell]))
    if cell != 0:
        assert "Active members need service" in errors(actives(service=[cell]))


def test_each_default_is_counted():
    census = read(actives(count=[None, 3.0], credited=[None, 0.5], pay=[0.0, 0.0]))
    assert (values(census, "count"), values(census, "credited")) == ([1, 3], [1, 0.5])
    assert "so 1 is used (1 member)" in said(census, "note") and "service is used (1 member)" in said(census, "note")
    assert "A pay of 0 is read as blank (2 members)" in said(census, "warning")


@pytest.mark.parametrize(
    ("header", "settings", "factor"),
    [
        ("Monthly Pay", {}, 12),
        ("Salary per month", {"pay_period": "monthly"}, 12),
        ("Bi-Weekly Pay", {}, 26),
        ("Pay ($000s)", {}, 1000),
        ("pay", {"pay_period": "Monthly"}, 12),
        ("pay", {"pay_period": 13.0}, 13),
        ("Hourly Rate", {"pay_period": 2080.0}, 2080),
        ("Brut", {"census_columns": "Brut = pay", "pay_period": "monthly"}, 12),
        ("Monthly Basic + DA", {"census_columns": "Monthly Basic + DA = pay"}, 12),
    ],
)
def test_pay_is_made_yearly_when_the_header_or_a_setting_says_so(header, settings, factor):
    census = read(headed(actives(pay=[50.0]), pay=header), **settings)
    assert values(census, "pay") == [50 * factor]
    assert f"multiplied by {factor:,}" in said(census, "note")


def test_an_amount_that_only_looks_monthly_is_left_with_a_warning():
    census = read(retirees(benefit=[800.0, 900.0]))
    assert values(census, "benefit") == [800, 900]
    assert "looks monthly" in said(census, "warning")
    assert not said(read(retirees(benefit=[800.0]), benefit_period="yearly"), "warning")
    assert "looks monthly" in said(read(actives(pay=[4_000.0])), "warning")


def test_units_in_doubt():
    hourly = headed(actives(pay=[25.0]), pay="Hourly Rate")
    assert "pay_period" in errors(hourly) and "pay_period" in errors(hourly, pay_period="monthly")
    assert values(read(headed(actives(pay=[25.0], annual_hours=[1_800.0]), pay="Hourly Rate")), "pay") == [45_000]
    assert "says otherwise" in errors(headed(actives(pay=[9.0]), pay="Annual Pay"), pay_period="monthly")


def test_a_frequency_column():
    rows = actives(pay=[60_000.0, 5_000.0, 1_000.0], **{"Pay Frequency": ["Annual", "M", "weekly"]})
    assert "set pay_period to column" in errors(rows)
    assert values(read(rows, pay_period="column"), "pay") == [60_000, 60_000, 52_000]
    assert values(read(rows, pay_period="yearly"), "pay") == [60_000, 5_000, 1_000]
    assert values(read(headed(rows, pay="Annual Pay")), "pay") == [60_000, 5_000, 1_000]
    assert 'The frequency is "B"' in errors(actives(frequency=["B"]), pay_period="column")


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"birth_date": ["1980-01-01"], "hire_date": ["1992-01-01"]}, "hired under 14"),
        ({"age": [40.0], "service": [27.0]}, "hired under 14"),
        ({"age": [81.0]}, "Active at age 81"),
        ({"status": ["R"], "age": [111.0]}, "Alive at age 111"),
        ({"pay": [60_000.0], "pay_1": [40_000.0]}, "Pay went from 40,000 to 60,000"),
        ({"service": [0.25, 5.0], "pay": [12_000.0, 50_000.0]}, "part of a year"),
        ({"pay": [2e4, 3e4, 4e4, 9e4]}, "the sum of all those above"),
        ({"status": None, "pay": [None], "benefit": [9e3]}, "add a status column"),
        ({"termination_date": ["2020-01-01"]}, "Active, but left"),
        ({"pay": None, "Pay 2010": [50_000.0]}, "in a valuation of 2026"),
    ],
)
def test_the_unlikely_is_valued_as_given_with_a_warning(columns, warning):
    assert warning in said(read(actives(**columns)), "warning")


def test_the_impossible_is_an_error():
    assert "before birth" in errors(actives(age=[30.0], service=[31.0]))
    assert "a date belongs" in errors(actives(age=[23743.0]))


@pytest.mark.parametrize(
    ("form", "spellings"),
    [
        ("life", ["SLA", "Life", "Single Life Annuity", "life only"]),
        ("lump sum", ["Lump Sum", "LS"]),
        ("joint(50%)", ["J&S 50", "50% J&S", "JS50", "Joint & Survivor (50%)", "joint(0.5)", "joint(50%)"]),
        ("joint(100%)", ["100% Joint and Survivor Annuity", "J&S-100"]),
        ("joint(66.6666666667%)", ["66 2/3% J&S", "J&S 66⅔"]),
        ("certain(10)", ["10 C&L", "C&L 10", "10CC", "10 year certain and life", "Life with 120 months certain"]),
        ("joint(50%) certain(10)", ["J&S 50 with 10 C&L", "certain(10) joint(50%)", "J&S 50 C&L 10"]),
    ],
)
def test_forms(form, spellings):
    assert values(read(retirees(form=spellings)), "form") == [form] * len(spellings)


@pytest.mark.parametrize("code", ["10 year certain", "J&S 50 with COLA", "J&S 150", "JS1", "120 C&L", 2])
def test_a_doubtful_form_needs_form_codes(code):
    assert "form_codes" in errors(retirees(form=[code]))
    assert values(read(retirees(form=[code]), form_codes=f"{code} = joint(75%)"), "form") == ["joint(75%)"]


def test_a_survivor_share_is_folded_into_the_form():
    rows = retirees(form=["J&S", None, "SLA", "J&S 50", None], **{"Survivor %": [75, "50%", 0, 50, None]})
    assert values(read(rows), "form") == ["joint(75%)", "joint(50%)", "life", "joint(50%)", ""]
    assert values(read(retirees(survivor_share=[0.5, 1])), "form") == ["joint(50%)", "joint(100%)"]
    for form, share in (("J&S", None), ("SLA", 50), ("J&S 50", 75)):
        assert "Give one share" in errors(retirees(form=[form], survivor_share=[share]))
    assert "Write them all alike" in errors(retirees(survivor_share=[0.5, 50]))


def test_the_spouse_and_the_start():
    columns = {"Spouse DOB": ["1959-01-01"], "Spouse Gender": ["Female"], "Commencement Date": ["2021-01-01"]}
    for own in ({"age": [70.0]}, {"age": None, "birth_date": ["1956-01-01"]}):
        census = read(retirees(**columns, **own))
        assert [values(census, name) for name in ("spouse_age", "spouse_sex", "start_age")] == [[67], ["F"], [65]]
    assert values(read(retirees(status=["TV"], age=[55.0], start_date=["1-Jan-36"])), "start_age") == [65]
    assert "Start Date = hire_date" in errors(retirees(status=["TV"], age=[50.0], start_date=["2001-01-01"]))


def test_other_columns_are_numbers_dates_or_text():
    census = read(
        actives(
            balance=["1,200.50", "N/A"],
            rate=["1.025", "2%"],
            joined_plan=["25/04/2001", "03/04/2001"],
            plan_date=[20010425, 0],
            code=["007", "12"],
            country=["NA", "US"],
            married=[True, "FALSE"],
            tier=[1, "A"],
        )
    )
    assert values(census, "balance") == [1_200.5, None]
    assert values(census, "rate") == [1.025, 0.02]
    assert values(census, "joined_plan") == [serial(2001, 4, 25), serial(2001, 4, 3)]
    assert values(census, "plan_date") == [serial(2001, 4, 25), None]
    assert [values(census, name) for name in ("code", "country", "tier")] == [["007", "12"], ["NA", "US"], ["1", "A"]]
    assert values(census, "married") == [1, 0]


@pytest.mark.parametrize(("cells", "why"), [([1, 2, "tbd"], '"tbd" is not a number'), (["03/04/2001"], "date_order")])
def test_another_column_in_doubt_stays_text_with_a_warning(cells, why):
    census = read(actives(extra=cells))
    assert values(census, "extra") == list(map(str, cells))
    assert why in said(census, "warning")
