"""The cost methods, as a report names them."""

from xlpension.engine.methods import METHODS


def method_titles(*short_names: str) -> dict[str, str]:
    """{"EAN": "Entry age normal"}, in the order given; with none given, all seven."""
    return {short: METHODS[short].replace("_", " ").capitalize() for short in short_names or METHODS}
