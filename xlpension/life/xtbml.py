"""The rates in one of the SOA's XTbML files."""

from xml.etree import ElementTree

from xlpension.errors import PensionError
from xlpension.life.catalogue import PublishedTable, path_of


def rates_by_age(entry: PublishedTable) -> dict[int, float]:
    """A table's rates. A select and ultimate table gives its ultimate rates."""
    *earlier, last = _blocks(entry)
    rates = _values(last.find("Values/Axis"))
    if not rates or _axes(last)[0] != "Age" or not all(map(_is_select, earlier)):
        raise _unreadable(entry)
    if list(rates) != list(range(min(rates), max(rates) + 1)):
        raise _unreadable(entry)
    return rates


def rates_by_age_and_year(entry: PublishedTable) -> dict[int, dict[int, float]] | None:
    """The rates of a two-way scale; None if it goes by age alone."""
    block = _blocks(entry)[-1]
    if _axes(block) != ["Age", "Year"]:
        return None
    return {int(row.attrib["t"]): _values(row.find("Axis")) for row in block.findall("Values/Axis")}


def _blocks(entry: PublishedTable) -> list[ElementTree.Element]:
    blocks = ElementTree.parse(path_of(entry.id)).getroot().findall("Table")
    return blocks if entry.part is None else [blocks[entry.part]]


def _axes(block: ElementTree.Element) -> list[str]:
    return [(name.text or "").strip() for name in block.iter("AxisName")]


def _is_select(block: ElementTree.Element) -> bool:
    return len(_axes(block)) == 2 or "Select Age" in block.findtext("MetaData/TableDescription", "")


def _values(axis: ElementTree.Element | None) -> dict[int, float]:
    cells = [] if axis is None else axis.findall("Y")
    return {int(cell.attrib["t"]): float(cell.text) for cell in cells if cell.text and cell.text.strip()}


def _unreadable(entry: PublishedTable) -> PensionError:
    return PensionError(f"Table {entry} does not give one rate for each age. Paste the rates you want as a range.")
