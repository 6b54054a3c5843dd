"""Members as a published report prints them: in bands, in grids, and with total amounts."""

import itertools

import pandas as pd
import pytest
from accounted import BASIS, PLAN, listed, rows, valued
from hypothesis import given
from hypothesis import strategies as st

import xlpension
from xlpension import PensionError
from xlpension.inputs.census import inspect_census

# Nobody dies in service, so a life's liability is 1% of pay for each year of service, discounted from 65.
CASH = [[*PLAN[0], "form"], ["cash", "retirement", "1% * pay * credited", "lump sum"]]
EXACT = BASIS | {"death": 0, "default_sex": "F", "ages": "exact", "service_bands": "10 & up = 10-19"}
CELLS = [(25, 35, 0, 5, 20, 40_000), (25, 35, 5, 10, 5, 45_000), (35, 45, 0, 5, 10, 50_000)]
CELLS += [(35, 45, 5, 10, 15, 55_000), (35, 45, 10, 20, 10, 60_000)]
COUNTS = "Age,Under 5,5 to 9,10 & up,Total\n25 to 34,20,5,0,25\n35 to 44,10,15,10,35\nTotal,30,20,10,60\n"
PAY = 'Age,Under 5,5 to 9,10 & up\n25 to 34,"$40,000",45000,-\n35 to 44,50000,55000,60000\n'
TABLE = "Age,Number,Total annual pensions\n60-64,10,150000\n70-74,5,60000"
GRIDS = {
    "one under the other": f"Number of active members\n{COUNTS}\nAverage salary\n{PAY}",
    "pay first": f"Average salary\n{PAY}\nMembers\n{COUNTS}",
    "two rows an age": """Distribution of active members by age and service, with average pay
        ,,Years of service
        Age,,0-4,5-9,10 & up,Total
        25-34,No.,20,5,,25
        ,Avg. Pay,40000,45000,,41000
        35-44,No.,10,15,10,35
        ,Avg. Pay,50000,55000,60000,55000
        Total,No.,30,20,10,60
        ,Avg. Pay,43333,52500,60000,49167""",
    "two columns a band": """Attained age,0-5,,5-10,,10 & up,
        ,No.,Avg. Comp,No.,Avg. Comp,No.,Avg. Comp
        25-35,20,40000,5,45000,,
        35-45,10,50000,15,55000,10,60000""",
    "side by side, with totals": """Counts,,,,,Total payroll
        Age,0-4,5-9,10 & up,,Age,0-4,5-9,10 & up
        25-34,20,5,,,25-34,800000,225000,
        35-44,10,15,10,,35-44,500000,825000,600000""",
    "on its side": """Service,25-34,35-44\n0-4,20,10\n5-9,5,15\n10 & up,0,10
        Average pay ($000),25-34,35-44\n0-4,40,50\n5-9,45,55\n10 & up,,60""",
    "totals first, and pay unlabelled but for the title": """Members, and their average pay
        Age,,Total,0-4,5-9,10 & up
        25-34,Count,25,20,5,- -\n,Average,41000,40000,45000,- -
        35-44,Count,35,10,15,10\n,Average,55000,50000,55000,60000""",
    "a header of three rows": """Attained,0 to 4,,,5 to 9,,,10 & up,,
        age,No.,Average,,No.,Average,,No.,Average,
        ,,Comp.,Cash Bal.,,Comp.,Cash Bal.,,Comp.,Cash Bal.
        25-34,20,40000,900,5,45000,900,,*,*
        35-44,10,50000,900,15,55000,900,10,60000,900""",
    "a header as pandas joins it": """Age,0-4 No.,0-4 Avg. Comp,5-9 No.,5-9 Avg. Comp,10 & up No.,10 & up Avg. Comp
        25-34,20,40000,5,45000,,\n35-44,10,50000,15,55000,10,60000""",
    "bands written in two ways": f"{COUNTS}Average pay\n{PAY.replace(' to ', '-')}",
    "a list": """Age group,Service band,Number,Average pay
        25-34,0-4,20,40000\n25-34,5-9,5,45000\n25-34,10 & up,0,0
        35-44,0-4,10,50000\n35-44,5-9,15,55000\n35-44,10 & up,10,60000""",
}


def by_a_loop(cells, even):
    total = 0
    for young, old, least, most, count, pay in cells:
        halves = ([half / 2 + 0.25 for half in range(2 * low, 2 * high)] for low, high in ((young, old), (least, most)))
        points = [(age, service) for age, service in itertools.product(*halves) if age - service >= 18]
        points = points if even else [((young + old) / 2, (least + most) / 2)]
        total += count / len(points) * sum(0.01 * pay * service / 1.05 ** (65 - age) for age, service in points)
    return total


def totals(census, **options):
    census = rows(census) if isinstance(census, str) else census
    table = xlpension.problems(census, CASH, EXACT, "", show="totals", **options).set_index("status")
    return {status: [row["count"], row.pay + row.benefit] for status, row in table.iterrows() if row.rows}


@pytest.mark.parametrize("spread", ["even", "middle"])
@pytest.mark.parametrize("layout", GRIDS)
def test_a_grid_in_any_layout(layout, spread):
    expected = by_a_loop(CELLS, spread == "even")
    assert valued(GRIDS[layout], CASH, EXACT, band_spread=spread) == (pytest.approx(expected), "")
    assert totals(GRIDS[layout], band_spread=spread) == {"active": pytest.approx([60, 2_950_000])}
    assert {"even": "spread evenly", "middle": "at the middle"}[spread] in listed(
        GRIDS[layout], "note", CASH, EXACT, band_spread=spread
    )


def test_grids_on_two_sheets_or_in_dataframes():
    frames = {
        name: pd.DataFrame(rows(text)[1:], columns=rows(text)[0])
        for name, text in {"Lives": COUNTS, "Average pay": PAY}.items()
    }
    assert valued(frames, CASH, EXACT) == (pytest.approx(by_a_loop(CELLS, even=True)), "")


def test_a_grid_of_counts_alone():
    plan = [CASH[0], ["cash", "retirement", "500 * credited", "lump sum"]]
    liability, warnings = valued(COUNTS, plan, BASIS | {"death": 0, "default_sex": "F", "ages": "exact"})
    cells = [(young, old, least, min(most, 15), count, 50_000) for young, old, least, most, count, _ in CELLS]
    assert liability == pytest.approx(by_a_loop(cells, even=True))
    assert '"10 & up" is open at one end, and is taken as 10 to under 15' in warnings


def test_pay_that_is_given_only_for_each_age():
    census = ",Service,,,Totals,\nAge,0-4,5-9,10 & up,No.,Payroll\n25-34,20,5,,25,1025000\n35-44,10,15,10,35,1925000"
    cells = [(*cell[:5], 41_000 if cell[0] == 25 else 55_000) for cell in CELLS]
    assert valued(census, CASH, EXACT) == (pytest.approx(by_a_loop(cells, even=True)), "")


def test_an_even_spread_is_not_aged_by_rounding():
    """Of those aged 45 to 49 last birthday, a tenth are nearest 45 and a tenth nearest 50."""
    shares = dict(zip(range(45, 51), (0.1, 0.2, 0.2, 0.2, 0.2, 0.1), strict=True))
    expected = sum(10 * share * 600 * 7.5 / 1.05 ** (65 - age) for age, share in shares.items())
    census = "sex,age,service,pay,count\nF,45-49,5-9,60000,10"
    assert valued(census, CASH, EXACT, ages="nearest")[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("census", "words"),
    [
        (COUNTS + "\n" + PAY, "read as average pay"),
        (COUNTS.replace(",60\n", ",61\n") + "Average pay\n" + PAY, "The total is 61, but the counts read add to 60"),
        (
            f"{COUNTS}Average pay\n{PAY}\nOthers\n{COUNTS}Average pay\n{PAY}",
            "as has the one at Census row 2, column 2, and both are valued",
        ),
    ],
)
def test_a_doubt_about_a_grid(census, words):
    assert words in valued(census, CASH, EXACT)[1]


def test_a_doubtful_count_is_not_taken_for_a_missing_one():
    census = [["age", "count", "status", "benefit"], ["60-64", "10", "R", "9000,5"], ["65-69", "1.200", "R", "8000"]]
    errors = [
        each.message for each in inspect_census(census, {"default_sex": "M"}, None)[1] if each.severity == "error"
    ]
    assert errors == ['"1.200" could be 1.2 or 1200. Set decimal_mark in the Basis to point or comma.']


@pytest.mark.parametrize(
    ("census", "words"),
    [
        (COUNTS.replace("15,10", "l5,10"), 'row 3, column 3: "l5" is not a number'),
        (COUNTS.replace("Total,30", "Unknown,30"), 'row 4, column 1: "Unknown" is no band'),
        (COUNTS + "Average pay\n" + PAY.replace("-", "9000"), "row 7, column 4: The amount 9000 has no lives"),
        ("Average pay\n" + PAY, "no grid of counts"),
        ("age,count,status,benefit\n60-64,,R,9000", "an amount but no lives"),
        ("Age,Number of pensioners,Annual benefits\n60-64,10,150000", '"Annual benefits = total_benefit"'),
        ("Age,Number,Total pensions\n60-64,10,150000", "If they are not active, set status_codes"),
        ("Pensioners\nAge,Number,Amount\n60-64,10,150000", '"Amount = total_benefit"'),
        (f"{COUNTS}Average account balance\n{PAY}", "pay of member 1"),
        (
            f"Former members with future benefits due to them\n{TABLE}",
            '"Former members with future benefits due to them = "',
        ),
        (f"Beneficiaries\n{TABLE}\nTotal members\n{TABLE}", 'The status "Total members"'),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_cell(census, words):
    with pytest.raises(PensionError, match=words):
        valued(census, CASH, EXACT)


@pytest.mark.parametrize(
    ("census", "options"),
    [
        ("Pensioners by age\nAge group,Number,Total annual pensions\n60-64,10,150000\n65-69,-,-\n70-74,5,60000", {}),
        ("Age,Number of retirees,Annual benefits\n60-64,10,150000\n70-74,5,60000\nAll ages,15,210000", {}),
        ("Retirees\nAge,No.,Average monthly benefit\n60-64,10,1250\n70-74,5,1000\nTotal,15,1166.67", {}),
        ("status,age,count,Paid ($000)\nR,60-64,10,150\nR,70-74,5,60", {"census_columns": "column D = total_benefit"}),
        ("Pensioners\nAge,Number,Average pension\n,,per month\n60-64,10,1250\n70-74,5,1000", {}),
        ("Pensions in payment\nAge,Payees,Total pensions (£m)\n60-64,10,0.15\n70-74,5,0.06", {}),
        ("Pensioners\nAge,Number,Amount\n60-64,10,150000\n70-74,5,60000", {"census_columns": "Amount = total_benefit"}),
        (f"Service retirements at 31 December 2025\nFemales\n{TABLE}", {"default_sex": "M"}),
        ("Retirees\n,Female,,Male,\nAge,No.,Total pension,No.,Total pension\n60-64,10,150000,,\n70-74,5,60000,,", {}),
    ],
)
def test_pensioners_by_age_band(census, options):
    expected = 150_000 * xlpension.annuity(825, 62.5, 0.05) + 60_000 * xlpension.annuity(825, 72.5, 0.05)
    assert valued(census, CASH, EXACT, band_spread="middle", **options) == (pytest.approx(expected), "")
    assert totals(census, **options) == {"retired": pytest.approx([15, 210_000])}


def test_the_captions_of_a_table():
    census = f"Pensioners\nMales\n{TABLE}\nFemales\n{TABLE}\nInactive vested members\n{TABLE}"
    assert valued(census, CASH, EXACT)[1] == ""
    table = xlpension.members(rows(census), CASH, EXACT, "", "UC", band_spread="middle")
    assert table.status.tolist() == ["retired"] * 4 + ["deferred"] * 2
    assert table.pvfb[[0, 2]].tolist() == pytest.approx(
        [150_000 * xlpension.annuity(id, 62.5, 0.05) for id in (826, 825)]
    )


@pytest.mark.parametrize(
    ("census", "words"),
    [
        (f"Retirees\n{TABLE}\nAll pensioners\n{TABLE}", "both are valued"),
        (f"Retirees and Beneficiaries\n{TABLE}", "is valued as retired"),
        ("Age,Number,Total service,Total salary\n45-49,2,16,100000", '"Total service = service"'),
        ("Status,Age,Grade A,Pension\nR,60-64,10,15000\nR,65-69,5,12000", '"Grade A = count"'),
    ],
)
def test_a_doubt_about_a_table(census, words):
    assert words in valued(census, CASH, EXACT)[1]


def test_a_whole_report_on_one_sheet():
    census = f"""{GRIDS["one under the other"]}
        Age,Retirees,,Beneficiaries,,Total,
        ,No.,Total monthly benefit,No.,Total monthly benefit,No.,Total monthly benefit
        60-64,10,15000,2,2000,12,17000
        65-69,5,6000,1,900,6,6900

        Deferred members
        Age,Number,Total annual benefit
        45-49,4,20000"""
    assert valued(census, CASH, EXACT)[1] == ""
    expected = {
        "active": [60, 2_950_000],
        "deferred": [4, 20_000],
        "retired": [15, 252_000],
        "beneficiary": [3, 34_800],
    }
    assert totals(census) == {status: pytest.approx(figures) for status, figures in expected.items()}


def test_a_grid_that_sums_up_a_list_is_not_valued_again():
    members = "id,age,service,pay\n1,30,2,40000\n2,40,7,50000"
    beside = "id,age,service,pay,,Age,0-4,5-9\n1,30,2,40000,,25-34,1,\n2,40,7,50000,,35-44,,1"
    liability, warnings = valued(beside, CASH, EXACT)
    assert liability == valued(members, CASH, EXACT)[0]
    assert "skipped as a summary" in warnings
    with pytest.raises(PensionError, match="hold 8 active lives, and 2 are listed one by one"):
        valued(beside.replace("34,1", "34,7"), CASH, EXACT)


@given(
    st.lists(
        st.tuples(st.integers(6, 11), st.integers(0, 2), st.integers(1, 900), st.integers(20_000, 90_000)),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(["{} to {}", "{}-{}", "{}–{}", "{} - {} years"]),
)
def test_counts_and_totals_are_kept(groups, style):
    census = [["age", "service", "count", "Total pay"]]
    census += [[style.format(5 * a, 5 * a + 4), style.format(5 * s, 5 * s + 4), n, n * pay] for a, s, n, pay in groups]
    assert totals(census) == {
        "active": pytest.approx([sum(row[2] for row in census[1:]), sum(row[3] for row in census[1:])])
    }
    cells = [(5 * a, 5 * a + 5, 5 * s, 5 * s + 5, n, pay) for a, s, n, pay in groups]
    assert valued(census, CASH, EXACT)[0] == pytest.approx(by_a_loop(cells, even=True))
