"""Number formats, colours and cell styles: the one look that all templates share."""

from collections.abc import Mapping

GENERAL = "General"
MONEY = "#,##0_);(#,##0);0_)"
MONEY_CENTS = "#,##0.00_);(#,##0.00);0.00_)"
COUNT = "#,##0_)"
WHOLE = "0_)"  # years and ages, which take no thousands separator
DECIMAL = "#,##0.0_)"
FACTOR = "#,##0.0000_)"
RATE = "0.000000_)"
PERCENT = "0.00%_);(0.00%)"
PERCENT_WHOLE = "0%_);(0%)"
DATE = "yyyy\\-mm\\-dd_)"
TRUE_OR_FALSE = '"TRUE";"TRUE";"FALSE"'  # LibreOffice 25.2 can crash in printing a logical formula left General
BLANK_ZERO = '#,##0_);(#,##0);""'
DASH_ZERO = '#,##0_);(#,##0);"–"_)'
# For a column that mixes amounts and rates. LibreOffice drops the sign of a negative that falls to the last section.
FIGURE = "[>=1000]#,##0_);[<0](#,##0.00);0.0000_)"


def decimals(places: int) -> str:
    digits = "#,##0" + ("." + "0" * places if places else "")
    return f"{digits}_);({digits})"


NAVY, GREY, RULE, PALE, RED = "#1F3A5F", "#5F6B7A", "#C9D1DB", "#E8EDF4", "#B3261E"
INPUT_INK, INPUT_FILL = "#0000FF", "#FFFBE6"
SERIES_COLOURS = (NAVY, "#2A9D8F", "#E9A23B", "#C8553D", "#7FA6D6", "#7B5EA7", "#8A939E", "#7A9A3B")

Style = Mapping[str, object]

# With a scheme, Excel would show the theme's font in place of the one named.
BASE: Style = {"font_name": "Arial", "font_scheme": "none", "font_size": 10, "valign": "vcenter"}
TITLE: Style = {"bold": True, "font_size": 16, "font_color": NAVY}
SUBTITLE: Style = {"font_color": GREY}
SECTION: Style = {"bold": True, "font_size": 11, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY}
WHITE_SIDES: Style = {"left": 5, "right": 5, "left_color": "#FFFFFF", "right_color": "#FFFFFF"}
HEADING: Style = {
    "bold": True,
    "font_color": NAVY,
    "bg_color": PALE,
    "text_wrap": True,
    "align": "right",
    **WHITE_SIDES,
}
NOTE: Style = {"font_color": GREY, "text_wrap": True, "valign": "top"}
PARAGRAPH: Style = {"text_wrap": True, "valign": "top"}
ALERT: Style = {"bold": True, "font_color": RED, "text_wrap": True, "valign": "top"}
REMARK: Style = {"font_color": GREY, "text_wrap": True, "indent": 1}
TOTAL: Style = {"bold": True, "top": 1, "top_color": GREY}
INPUT: Style = {"font_color": INPUT_INK, "bg_color": INPUT_FILL, "border": 1, "border_color": RULE}
TILE_LABEL: Style = {"font_color": GREY, "bg_color": PALE, "align": "center"}
TILE_VALUE: Style = {"bold": True, "font_size": 15, "font_color": NAVY, "bg_color": PALE, "align": "center"}
LINK: Style = {"font_color": NAVY, "underline": 1}
LEFT: Style = {"align": "left"}


def figure(number_format: str) -> Style:
    return {"num_format": number_format, "align": "right"}
