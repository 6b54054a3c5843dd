"""The entries of Form 5500's Schedule SB that follow from the book, in the form's order.

A line has its number only where the form or its instructions were read: see docs/jobs/irc430-attachments.md.
Amounts are whole dollars, and a line that the form works out from others is worked out from those here, so that it
adds up as filed.
"""

from collections.abc import Mapping, Sequence

from xlpension.templates.client import Report
from xlpension.templates.kit import COUNT, DATE, GENERAL, MONEY, PERCENT, WHOLE, Sheet
from xlpension.templates.reports.irc430.percentages import percentage

_ABOUT = (
    "These are for you to enter and file. The numbers are those of the forms for 2009 to 2023, and a line that was not "
    "seen there has none: compare them with this year's form. Contributions and unpaid minimums count what has been "
    "entered so far."
)
_ROUNDING = 4  # dollars by which a sum of rounded entries may miss the book's figure
_PARTICIPANTS = {
    "in_payment": ("3a", "Retired participants and beneficiaries receiving payment"),
    "deferred": ("3b", "Terminated vested participants"),
    "active": ("3c", "Active participants"),
}


def add(report: Report) -> None:
    subtitle = "Form 5500: single-employer defined benefit plan actuarial information"
    sheet = report.sheet("Schedule SB", "Entries for Schedule SB", subtitle, columns=7, label_columns=4)
    sheet.note(_ABOUT)
    for part in (_basic, _balances, _percentages, _contributions, _assumptions, _unpaid, _minimum):
        part(sheet)


def _dollars(formula: str) -> str:
    return f"=ROUND({formula},0)"


def _entry(
    sheet: Sheet,
    key: str,
    number: str,
    label: str,
    values: str | Sequence[str] | Mapping[str, str],
    format: str | Sequence[str] = MONEY,
    total: bool = False,
) -> None:
    sheet.line(f"sb_{key}", f"{number}  {label}".strip(), values, format, total=total, indent=0 if number else 2)


def _basic(sheet: Sheet) -> None:
    sheet.section("Basic information")
    _entry(sheet, "date", "1", "Valuation date", "=[date]", DATE)
    _entry(sheet, "market", "2a", "Market value of assets", _dollars("[with_receivable]"))
    _entry(sheet, "assets", "2b", "Actuarial value of assets", _dollars("[Minimum!value]"))
    sheet.columns({"count": "Participants", "vested": "Vested funding target", "whole": "Total funding target"})
    formats = [COUNT, MONEY, MONEY]
    for key, (number, label) in _PARTICIPANTS.items():
        amounts = [_dollars(f"[vested_{key}]"), _dollars(f"[of_{key}.liability.UC]")]
        _entry(sheet, key, number, label, [f"=[of_{key}.count.UC]", *amounts], formats)
    added = ['=" "', '=" "', _dollars("[target_at_risk]")]
    _entry(sheet, "at_risk_part", "", "Added for at-risk status, not split", added)
    _entry(sheet, "target", "3d", "Total", "=SUM([sb_in_payment:sb_at_risk_part])", formats, total=True)
    claim = "Schedule SB's line 3d has every participant, and the two targets but for rounding"
    misses = "ABS([sb_target.count]-[lives])+ABS([sb_target.vested]-[vested_target])+ABS([sb_target.whole]-[target])"
    sheet.check_equal(claim, f"={misses}", 0, _ROUNDING)
    sheet.columns()
    _entry(sheet, "is_at_risk", "", "The plan is at risk", "=[risk_status]", GENERAL)
    if_at_risk = '=IF([risk_applied],ROUND({},0)," ")'.format
    _entry(sheet, "ordinary", "", "If so: funding target without the at-risk rules", if_at_risk("[liability]"))
    _entry(sheet, "at_risk", "", "And on their assumptions, with no load or phase-in", if_at_risk("[at_risk_target]"))
    _entry(sheet, "effective", "", "Effective interest rate", "=ROUND([effective],4)", PERCENT)
    _entry(sheet, "accruals", "", "Value of the year's accruals", "=[sb_cost]-[sb_expenses]")
    _entry(sheet, "expenses", "", "Expected plan expenses", _dollars("[Minimum!expenses]"))
    _entry(sheet, "cost", "", "Target normal cost", _dollars("[target_cost]"))


def _balances(sheet: Sheet) -> None:
    title = "Beginning of year carryover and prefunding balances"
    sheet.section(title, {"carryover": "Carryover", "prefunding": "Prefunding"})

    def prefunding(formula: str) -> dict[str, str]:
        return {"prefunding": formula}

    _entry(sheet, "brought", "7", "Balance at the beginning of last year", _dollars("[Balances!brought]"))
    _entry(sheet, "spent", "8", "Used to offset last year's minimum", _dollars("[Balances!spent]"))
    _entry(sheet, "remaining", "9", "Amount remaining", "=[sb_brought]-[sb_spent]")
    # The interest takes up the rounding, so that line 13 is the book's balance, and so next year's line 7.
    earned = "=ROUND([Balances!before],0)-[sb_remaining]"
    _entry(sheet, "earned", "10", "Interest at last year's actual return", [earned, f"{earned}-[sb_added]"])
    _entry(sheet, "excess", "11a", "Last year's excess contributions", prefunding(_dollars("[Balances!excess]")))
    on_cash = prefunding("=[sb_available]-[sb_excess]-[sb_on_balances]")
    _entry(sheet, "on_cash", "11b(1)", "Interest at last year's effective rate", on_cash)
    _entry(sheet, "on_balances", "11b(2)", "Interest at its actual return", prefunding(_dollars("[on_balances]")))
    _entry(sheet, "available", "11c", "Available to add", prefunding(_dollars("[Balances!available]")))
    _entry(sheet, "added", "11d", "Added", prefunding(_dollars("[added.prefunding]")))
    given_up = "=ROUND([Balances!before],0)-ROUND([Balances!balance],0)"
    _entry(sheet, "given_up", "12", "Other reductions, elected or deemed", given_up)
    balances = ["=[sb_remaining]+[sb_earned]-[sb_given_up]", "=[sb_remaining]+[sb_earned]+[sb_added]-[sb_given_up]"]
    _entry(sheet, "balance", "13", "Balance at the beginning of this year", balances, total=True)
    sheet.columns()
    _entry(sheet, "return", "", "Last year's actual return, for line 10", "=Actual_Return", PERCENT)
    _entry(sheet, "last_rate", "", "Its effective rate, for line 11b(1)", "=Prior_Effective_Rate", PERCENT)


def _percentages(sheet: Sheet) -> None:
    sheet.section("Funding percentages")
    _entry(sheet, "attainment", "14", "Funding target attainment percentage", "=[attainment]", PERCENT)
    _entry(sheet, "aftap", "", "Adjusted funding target attainment percentage", "=[aftap]", PERCENT)
    _entry(sheet, "last_funded", "", "Last year's percentage, for the use of balances", "=Prior_Funded", PERCENT)
    at_market = percentage("[with_receivable]", "[target]")
    _entry(sheet, "at_market", "", "Market value over the funding target", f"={at_market}", PERCENT)


def _contributions(sheet: Sheet) -> None:
    """A correction goes on the schedule of the earliest year that could still be paid: 1.430(j)-1(b)(3)(iii)."""
    sheet.section("Contributions")
    sheet.note("The sheets Payments and Unpaid list them by date.")
    in_year = '[corrections.on],">"&[deadline],[corrections.on],"<="&[schedule.due@last]'
    paid = f"[paid_now.amount@total]+SUMIFS([corrections.amount],{in_year})"
    _entry(sheet, "paid", "", "Paid by the employer, without any under section 436", _dollars(paid))
    corrected = _dollars(f"SUMIFS([corrections.worth],{in_year})")
    _entry(sheet, "corrected", "", "Discounted: towards earlier years' unpaid minimums", corrected)
    _entry(sheet, "credited", "", "Discounted: towards this year's minimum", _dollars("[now_paid]"))
    _entry(sheet, "had_shortfall", "", "Last year had a shortfall", '=IF(Prior_Shortfall>0,"yes","no")', GENERAL)
    late = "[paid_now.penalty@total]+[elected.penalty@total]"
    left = "SUM([schedule.in_cash@first:schedule.in_cash@4])"
    in_time = f'=IF([quarterly]=0," ",IF({late}>0.005,"no",IF({left}>0.5,"not all paid","yes")))'
    _entry(sheet, "in_time", "", "If so, the installments were paid in time", in_time, GENERAL)


def _assumptions(sheet: Sheet) -> None:
    sheet.section("Assumptions", {"1": "First", "2": "Second", "3": "Third"})
    _entry(sheet, "rates", "21a", "Segment rates", '=IF([has_segments],[Workings!segment],"yield curve")', PERCENT)
    sheet.columns()
    _entry(sheet, "age", "22", "Weighted average retirement age", "=[weighted_retirement_age]", WHOLE)


def _unpaid(sheet: Sheet) -> None:
    sheet.section("Unpaid minimums for earlier years")
    earlier = '[arrears.unpaid@total]-SUMIF([corrections.on],"<="&[deadline],[corrections.worth])'
    _entry(sheet, "arrears", "28", "Unpaid for all earlier years", _dollars(earlier))
    _entry(sheet, "allocated", "29", "Discounted contributions towards them", "=[sb_corrected]")
    _entry(sheet, "arrears_left", "", "Remaining unpaid", "=MAX(0,[sb_arrears]-[sb_allocated])", total=True)


def _minimum(sheet: Sheet) -> None:
    sheet.section("This year's minimum")
    _entry(sheet, "normal_cost", "31", "Target normal cost", "=[sb_cost]")
    _entry(sheet, "offset", "", "Less excess assets, up to that cost", _dollars("[Minimum!offset]"))
    sheet.columns({"charge": "Installment", "owed": "Outstanding balance"})
    bases = [_dollars("[Minimum!charge]"), _dollars("MAX(0,[bases.worth@total])")]
    _entry(sheet, "bases", "32a", "Shortfall amortization", bases)
    waivers = [_dollars("[waiver_charge]"), _dollars("[waivers.worth@total]")]
    _entry(sheet, "waivers", "32b", "Waiver amortization", waivers)
    sheet.columns()
    _entry(sheet, "waived", "33", "Waived this year", _dollars("[waiver_base]"))
    required = "=MAX(0,[sb_normal_cost]-[sb_offset]+[sb_bases.charge]+[sb_waivers.charge]-[sb_waived])"
    _entry(sheet, "required", "34", "Funding requirement before balances", required, total=True)
    sheet.check_equal(
        "Schedule SB's line 34 is the minimum, but for rounding", "=[sb_required]", "=[minimum]", _ROUNDING
    )
    sheet.columns({"both": "Both", "carryover": "Carryover", "prefunding": "Prefunding"})
    carryover = _dollars("MIN([Minimum!used],[usable.carryover])")
    used = [_dollars("[Minimum!used]"), carryover, "=[sb_used.both]-[sb_used.carryover]"]
    _entry(sheet, "used", "35", "Balances used to offset it", used)
    sheet.columns()
    _entry(sheet, "cash", "36", "Additional cash requirement", "=MAX(0,[sb_required]-[sb_used.both])", total=True)
    _entry(sheet, "paid_now", "", "Contributions towards it, discounted", "=[sb_credited]")
    _entry(sheet, "excess_now", "38a", "Excess contributions", "=MAX(0,[sb_paid_now]-[sb_cash])")
    _entry(sheet, "from_balances", "38b", "Part due to the use of balances", "=MIN([sb_excess_now],[sb_used.both])")
    _entry(sheet, "unpaid_now", "", "Unpaid for this year", "=MAX(0,[sb_cash]-[sb_paid_now])")
    _entry(sheet, "unpaid_all", "40", "Unpaid for all years", "=[sb_arrears_left]+[sb_unpaid_now]", total=True)
