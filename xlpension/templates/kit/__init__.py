"""The toolkit that templates are written in. docs/development/writing-templates.md is its manual."""

from xlpension.templates.kit.contents import add_contents
from xlpension.templates.kit.fan import PERCENTILES, fan
from xlpension.templates.kit.formats import (
    BLANK_ZERO,
    COUNT,
    DASH_ZERO,
    DATE,
    DECIMAL,
    FACTOR,
    FIGURE,
    GENERAL,
    MONEY,
    MONEY_CENTS,
    PERCENT,
    PERCENT_WHOLE,
    RATE,
    TRUE_OR_FALSE,
    WHOLE,
    decimals,
)
from xlpension.templates.kit.input_sheets import INPUTS, Formula, Input, input_sheets
from xlpension.templates.kit.methods import method_titles
from xlpension.templates.kit.people import Dice, Workforce, made_up_census
from xlpension.templates.kit.references import pick, shown, spaced, worded
from xlpension.templates.kit.schedules import Column
from xlpension.templates.kit.spelling import spelt_date, spelt_id, spelt_iso_date, spelt_number, spelt_percent
from xlpension.templates.kit.template import Sheet, Template
from xlpension.templates.kit.waterfall import waterfall

__all__ = [
    "BLANK_ZERO",
    "COUNT",
    "DASH_ZERO",
    "DATE",
    "DECIMAL",
    "FACTOR",
    "FIGURE",
    "GENERAL",
    "INPUTS",
    "MONEY",
    "MONEY_CENTS",
    "PERCENT",
    "PERCENTILES",
    "PERCENT_WHOLE",
    "RATE",
    "TRUE_OR_FALSE",
    "WHOLE",
    "Column",
    "Dice",
    "Formula",
    "Input",
    "Sheet",
    "Template",
    "Workforce",
    "add_contents",
    "decimals",
    "fan",
    "input_sheets",
    "made_up_census",
    "method_titles",
    "pick",
    "shown",
    "spaced",
    "spelt_date",
    "spelt_id",
    "spelt_iso_date",
    "spelt_number",
    "spelt_percent",
    "waterfall",
    "worded",
]
