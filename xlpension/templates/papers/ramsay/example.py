"""The plan of Ramsay's Appendix A: its members on two dates, its benefit and its assumptions."""

from xlpension.templates.kit import Input, Template, decimals, input_sheets
from xlpension.templates.kit.input_sheets import InputCell, InputRows

FIRST_INPUTS = "Census,Plan,Basis,Tables"
SECOND_INPUTS = "Second_Census,Plan,Basis,Tables"
_CENSUS_ROOM = 200
GROUP_FUND = 12_000_000
FUND = {"Assets": 2_950_000, "Second_Assets": 3_350_000, "Contribution": 290_000, "Pensions_Paid": 134_000}

# An active's benefit is 1.5% of pay for each year served, with the years before 1991 at the pay of 1991.
CENSUS: InputRows = [
    ["id", "status", "age", "service", "count", "pay", "benefit"],
    ["A1", "active", 27, 2, 90, 20_000, 600],
    ["A2", "active", 39, 14, 40, 30_000, 6_300],
    ["A3", "active", 51, 26, 50, 35_000, 13_650],
    ["A4", "active", 64, 39, 10, 40_000, 23_400],
    ["A5", "active", 39, 4, 60, 25_000, 1_500],
    ["A6", "active", 51, 16, 80, 30_000, 7_200],
    ["A7", "active", 51, 6, 30, 25_000, 2_250],
    ["R1", "retired", 67, None, 7, None, 12_000],
    ["R2", "retired", 70, None, 5, None, 10_000],
]

SECOND_CENSUS: InputRows = [
    ["id", "status", "age", "service", "count", "pay", "benefit", "exit"],
    ["N1", "active", 25, 0, 20, 20_000, 0],
    ["A1", "active", 28, 3, 89, 24_000, 900],
    ["A2", "active", 40, 15, 40, 33_000, 6_750],
    ["A3", "active", 52, 27, 49, 36_000, 14_175],
    ["A5", "active", 40, 5, 59, 30_000, 1_875],
    ["A6", "active", 52, 17, 80, 34_000, 7_650],
    ["A7", "active", 52, 7, 30, 28_000, 2_625],
    ["A4", "retired", 65, None, 9, None, 24_000, "retirement"],
    ["R1", "retired", 68, None, 6, None, 12_000],
    ["R2", "retired", 71, None, 5, None, 10_000],
    ["A1", "paid_out", 28, None, 1, None, None, "withdrawal"],
    ["A5", "paid_out", 40, None, 1, None, None, "withdrawal"],
    ["A3", "dead", 52, None, 1, None, None, "death"],
    ["A4", "dead", 65, None, 1, None, None, "death"],
    ["R1", "dead", 68, None, 1, None, None, "death"],
]

PLAN: InputRows = [
    ["name", "on", "amount"],
    ["pension", "retirement", "ACCRUE(benefit, 1.5% * pay, 0)"],
]

BASIS: dict[str, InputCell] = {
    "interest": 0.08,
    "retirement_age": Input(65, name="Retirement_Age"),
    "mortality": Input(826, name="Mortality"),
    "frequency": Input(12, name="Payments_A_Year"),
    "death": "dying(age)",
    "withdrawal": "leaving(age)",
    "pay_growth": "salary_scale(age + 1) / salary_scale(age) - 1",
    "exit_timing": "end",
    "attribution": "prorate",
    "initial_method": "PUC",
}

# Table A-1, with the salary scale of Table 8. The death rate at 64 is 0.013868 in the 1983 GAM table, but the paper
# works with the two digits transposed.
_SERVICE_TABLE = [
    (25, 0.000464, 0.0835, 0.0673),
    (26, 0.000488, 0.0800, 0.0756),
    (27, 0.000513, 0.0770, 0.0848),
    (28, 0.000542, 0.0740, 0.0945),
    (29, 0.000572, 0.0710, 0.1048),
    (30, 0.000607, 0.0680, 0.1159),
    (31, 0.000645, 0.0650, 0.1274),
    (32, 0.000687, 0.0615, 0.1396),
    (33, 0.000734, 0.0590, 0.1523),
    (34, 0.000785, 0.0565, 0.1657),
    (35, 0.000860, 0.0530, 0.1798),
    (36, 0.000907, 0.0500, 0.1945),
    (37, 0.000966, 0.0470, 0.2099),
    (38, 0.001039, 0.0445, 0.2259),
    (39, 0.001128, 0.0420, 0.2425),
    (40, 0.001238, 0.0395, 0.2600),
    (41, 0.001370, 0.0370, 0.2782),
    (42, 0.001527, 0.0345, 0.2971),
    (43, 0.001715, 0.0325, 0.3166),
    (44, 0.001932, 0.0300, 0.3370),
    (45, 0.002183, 0.0285, 0.3579),
    (46, 0.002471, 0.0270, 0.3793),
    (47, 0.002790, 0.0255, 0.4017),
    (48, 0.003138, 0.0240, 0.4251),
    (49, 0.003513, 0.0230, 0.4492),
    (50, 0.003909, 0.0215, 0.4740),
    (51, 0.004324, 0.0210, 0.5005),
    (52, 0.004755, 0.0200, 0.5276),
    (53, 0.005200, 0.0195, 0.5555),
    (54, 0.005660, 0.0185, 0.5844),
    (55, 0.006131, 0.0175, 0.6141),
    (56, 0.006618, 0.0000, 0.6449),
    (57, 0.007139, 0.0000, 0.6771),
    (58, 0.007719, 0.0000, 0.7109),
    (59, 0.008384, 0.0000, 0.7466),
    (60, 0.009158, 0.0000, 0.7838),
    (61, 0.010064, 0.0000, 0.8230),
    (62, 0.011133, 0.0000, 0.8641),
    (63, 0.012391, 0.0000, 0.9074),
    (64, 0.013686, 0.0000, 0.9528),
    (65, 0.015592, 0.0000, 1.0000),
]
SERVICE_AGES = [age for age, *_ in _SERVICE_TABLE]
TABLES: InputRows = [["age", "dying", "leaving", "salary_scale"], *_SERVICE_TABLE]


def add(book: Template) -> None:
    places = (0, 6, 4, 4)
    rates = [[Input(rate, decimals(n)) for rate, n in zip(row, places, strict=True)] for row in _SERVICE_TABLE]
    input_sheets(book, census=CENSUS, census_room=_CENSUS_ROOM)
    input_sheets(book, census=SECOND_CENSUS, prefix="Second_", census_room=_CENSUS_ROOM)
    input_sheets(book, plan=PLAN, basis=BASIS, tables=[[TABLES[0], *rates]], tables_room=(200, 10))
