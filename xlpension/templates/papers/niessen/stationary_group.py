"""Link's stationary group: five figures fitted to a real group, and its premiums and reserves by age."""

from xlpension.templates.kit import COUNT, DECIMAL, FACTOR, MONEY_CENTS, PERCENT, WHOLE, Column, Sheet

AGES = range(18, 71)
# Link's symbols y, z, w, u, p and m.
ENTRY, RETIREMENT, WITHDRAWAL, DEATH = "[entry_age]", "Contract_Age", "[withdrawal_age]", "[death_age]"
CREDIT_AGE, MOST_YEARS = "[credit_age]", "[most_years]"


def add_inputs(sheet: Sheet) -> None:
    sheet.section("The contract (made up)")
    sheet.input("Contract_Age", "Retirement age, z", 65, WHOLE, choices=range(55, AGES[-1] + 1))
    sheet.input(
        "Contract_Interest",
        "Interest in premiums and reserves",
        0.025,
        PERCENT,
        between=(0, 0.2),
        remark="Mortality is the plan's",
    )
    sheet.input("Contract_Loading", "Loading, as a share of premiums", 0.08, PERCENT, between=(0, 0.5))
    sheet.input("Contribution_Ratio", "Employee's premium for 1 a year, r", 2, DECIMAL)
    sheet.input("Refund_Interest", "Interest on refunds", 0.02, PERCENT, between=(0.0001, 0.2))
    sheet.input("Surrender_Charge", "Charge on withdrawal", 0.04, PERCENT, between=(0, 1))
    sheet.input("Past_Service_Age", "Past service counts from age, p", 35, WHOLE, choices=range(AGES[0], 55))
    sheet.input("Past_Service_Limit", "Most years of past service, m", 20, WHOLE, choices=range(1, 46))

    sheet.section("The real group (made up)")
    sheet.input("Group_Lives", "Employees", 1000, COUNT)
    sheet.input("Group_Entry_Age", "Average age at entry", 30, DECIMAL, between=(AGES[0], 50))
    sheet.input("Group_Withdrawals", "Withdrawals a year", 40, DECIMAL)
    sheet.input("Group_Duration", "Their average years in the plan", 4.5, DECIMAL, between=(0.5, 30))
    sheet.input("Group_Deaths", "Deaths a year", 9, DECIMAL)
    sheet.input(
        "Group_Premium", "Average premium for 1 a year", 6.33, FACTOR, remark="Employee's and employer's together"
    )
    sheet.input("Group_Employee_Cost", "Employees' premiums for a year", 60_000)
    sheet.input("Group_Past_Cost", "Single premium for past service", 1_200_000)


def add_fit(sheet: Sheet) -> None:
    sheet.section("The stationary group that stands for it")
    sheet.line("entry_age", "Age at entry, y", "=ROUND(Group_Entry_Age,0)", WHOLE)
    sheet.line("withdrawal_age", "Age in the year of withdrawal, w", f"={ENTRY}+ROUND(Group_Duration-0.5,0)", WHOLE)
    nearest = "=INDEX([ages.age],MATCH(MIN([ages.miss]),[ages.miss],0))"
    sheet.line(
        "death_age", "Age in the year of death, u", nearest, WHOLE, remark="The one that best fits the average premium"
    )
    sheet.line("joining", "Entrants a year", f"={_entrants(DEATH)}", DECIMAL)
    sheet.line("retiring", "Retirements a year", "=[joining]-Group_Withdrawals-Group_Deaths", DECIMAL)
    sheet.line(
        "premium", "Average premium for 1 a year", "=SUMPRODUCT([ages.lives]*[ages.premium])/Group_Lives", FACTOR
    )
    sheet.line(
        "unit",
        "Pension for a year of future service, A",
        "=Group_Employee_Cost/Contribution_Ratio/Group_Lives",
        MONEY_CENTS,
    )
    sheet.line("credit_age", "Past service counts from age", f"=MAX(Past_Service_Age,{ENTRY})", WHOLE)
    sheet.line("most_years", "Most years of past service", f"=MIN(Past_Service_Limit,{RETIREMENT}-{CREDIT_AGE})", WHOLE)
    sheet.line("unit_cost", "Single premium if B were 1", "=SUMPRODUCT([ages.past_years]*[ages.single]*[ages.lives])")
    sheet.line("past_unit", "Pension for a year of past service, B", "=Group_Past_Cost/[unit_cost]", MONEY_CENTS)

    in_service = f"=SUMPRODUCT([ages.lives]*([ages.age]<{RETIREMENT}))"
    sheet.check_equal("Group annuity: the stationary group is as large as the real one", in_service, "=Group_Lives")
    label = "Group annuity: its average premium is within 1% of the real group's"
    sheet.check_equal(label, "=[premium]", "=Group_Premium", "=Group_Premium/100", format=FACTOR)
    label = "Group annuity: withdrawals come before retirement, and they and the deaths do not outnumber the entrants"
    sheet.check(label, f"=AND([retiring]>=0,{WITHDRAWAL}<{RETIREMENT})")


def _entrants(death_age: str) -> str:
    years_lost = f"Group_Withdrawals*({RETIREMENT}-1-{WITHDRAWAL})+Group_Deaths*({RETIREMENT}-1-{death_age})"
    return f"(Group_Lives+{years_lost})/({RETIREMENT}-{ENTRY})"


def past_years(age_at_issue: str) -> str:
    return f"MAX(0,MIN({age_at_issue}-{CREDIT_AGE},{MOST_YEARS}))"


def accumulation(years: str) -> str:
    """Of 1 paid at the end of each year, at the interest on refunds."""
    return f"((1+Refund_Interest)^{years}-1)/Refund_Interest"


def add_ages(sheet: Sheet) -> None:
    paying, insured = f"AND([age]>={ENTRY},[age]<{RETIREMENT})", f"AND([age]>={ENTRY},[age]<={RETIREMENT})"
    annuity = f'PEN_ANNUITY(Mortality,[age],Contract_Interest,"frequency",12,"defer",{RETIREMENT}-[age])'
    net_growth = "((1+Refund_Interest)/(1+Contract_Interest))"
    refund = f"=IF([age]<{RETIREMENT},[rate]*{net_growth}^0.5+(1-[rate])*{net_growth}*[refund@next],0)"
    later = 'SUMIF([age@all],">"&{},[premium@all])'
    premiums = (
        f"{_entrants('[age]')}*SUM([premium@all])"
        f"-Group_Withdrawals*{later.format(WITHDRAWAL)}-Group_Deaths*{later.format('[age]')}"
    )
    lives = f"[joining]-IF([age]>{WITHDRAWAL},Group_Withdrawals,0)-IF([age]>{DEATH},Group_Deaths,0)"
    credit = f"([premium]-Contribution_Ratio)*(1+Refund_Interest)^({WITHDRAWAL}-[age]+0.5)"
    refunds = f"=SUMPRODUCT([refund@rest]*[lives@rest])*(1+Refund_Interest)^([age]-{ENTRY})"
    sheet.section("By age")
    sheet.schedule(
        "ages",
        [
            Column("age", "Age", AGES, WHOLE),
            Column("lives", "Lives", f"=IF({insured},{lives},0)", DECIMAL),
            Column("rate", "Rate of death", "=PEN_QX(Mortality,[age])", FACTOR),
            Column("annuity", "Reserve for 1 a year, deferred", f"=IF({insured},{annuity},0)", FACTOR),
            Column("refund", "Reserve for a refund of 1 at death", refund, FACTOR, last="=0"),
            Column("single", "Premium for past service", f"=IF({paying},[annuity]/(1-Contract_Loading),0)", FACTOR),
            Column(
                "premium",
                "Premium with refund",
                f"=IF({paying},([annuity]+Contribution_Ratio*[refund])/(1-Contract_Loading),0)",
                FACTOR,
            ),
            Column(
                "miss",
                "Average premium's miss, if deaths are here",
                f'=IF({paying},ABS(({premiums})/Group_Lives-Group_Premium),"")',
                FACTOR,
            ),
            Column("past_years", "Years of past service", f"={past_years('[age]')}", WHOLE),
            Column(
                "credit",
                "Employer's premium, grown to withdrawal",
                f"=IF(AND({paying},[age]<={WITHDRAWAL}),{credit},0)",
                FACTOR,
            ),
            Column(
                "annuities", "Deferred reserves from this age on", "=SUMPRODUCT([annuity@rest]*[lives@rest])", DECIMAL
            ),
            Column("refunds", "Refund reserves from this age on, grown", refunds, DECIMAL),
        ],
    )
