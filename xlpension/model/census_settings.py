"""The Basis names that say how to read a census, so that the client's file needs no editing."""

CENSUS_SETTINGS: dict[str, str] = {
    "census_columns": 'Which column is which: "Pay 2025 = pay, Emp = id". By default the headers say.',
    "status_codes": 'What the status codes mean: "D = deferred, T = paid_out". By default only plain codes are read.',
    "sex_codes": 'What the sex codes mean: "1 = M, 2 = F". By default only letters and words are read.',
    "form_codes": 'What the form codes mean: "1 = life, 2 = joint(50%)". By default only plain names are read.',
    "default_sex": "M or F, for members whose sex is blank or unknown. By default there is none.",
    "date_order": "dmy, mdy or ymd, for dates such as 03/04/1965. By default each column's dates must show it.",
    "decimal_mark": "point or comma, for numbers held as text. By default each column's numbers must show it.",
    "pay_period": "What pay is per: yearly, monthly, weekly, a number of periods a year, or column (a frequency "
    "column says). By default the header says, or else yearly.",
    "benefit_period": "What benefit is per, as for pay_period. By default the header says, or else yearly.",
    "census_sheets": "Which sheets of a census file to read, with commas. By default, each that has a census header.",
    "band_spread": "even (the default) or middle: where the lives of a band such as 45-49 are put.",
    "age_bands": 'Where a band of ages runs: "65 & up = 65-74, Under 25 = 23". An open one is as wide as the next.',
    "service_bands": "Where a band of service runs, as for age_bands.",
}


def is_census_setting(name: str) -> bool:
    return name in CENSUS_SETTINGS
