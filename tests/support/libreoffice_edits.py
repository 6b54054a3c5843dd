"""Edits workbooks in a running LibreOffice as a user would, saves each, and prints which checks then fail there.

The system's Python runs this, since it has the UNO bridge. It reads a list of [book, copy, edits] as JSON.
"""

import contextlib
import json
import sys
import time

import uno


def desktop_at(pipe: str):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        with contextlib.suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
            office = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return office.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", office)
        time.sleep(0.1)
    raise SystemExit("LibreOffice did not start.")


def _setting(name, value):
    return uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, -1, value, 0)


def _edit(sheet, action, where, *values):
    if action == "type":
        corner = sheet.getCellRangeByName(where).RangeAddress
        for down, row in enumerate(values):
            for across, value in enumerate(row):
                cell = sheet.getCellByPosition(corner.StartColumn + across, corner.StartRow + down)
                cell.setString(value) if isinstance(value, str) else cell.setValue(value)
    elif action == "sort":
        field = uno.createUnoStruct("com.sun.star.table.TableSortField")
        field.Field, field.IsAscending = values[0], True
        fields = _setting("SortFields", uno.Any("[]com.sun.star.table.TableSortField", (field,)))
        sheet.getCellRangeByName(where).sort((fields, _setting("ContainsHeader", False)))
    else:
        verb, lines = action.split()
        lines = sheet.Rows if lines == "rows" else sheet.Columns
        (lines.insertByIndex if verb == "insert" else lines.removeByIndex)(where - 1, *values or [1])


def _failed_checks(document):
    if not document.NamedRanges.hasByName("Checks"):
        return []
    checks = document.NamedRanges.getByName("Checks").ReferredCells
    at = checks.RangeAddress
    rows = checks.Spreadsheet.getCellRangeByPosition(0, at.StartRow, at.StartColumn, at.EndRow).DataArray
    return [row[0] for row in rows if row[-1] not in (1, "not run")]


def main(pipe):
    desktop, failed = desktop_at(pipe), []
    for book, copy, edits in json.load(sys.stdin):
        document = desktop.loadComponentFromURL(book, "_blank", 0, (_setting("Hidden", True),))
        document.enableAutomaticCalculation(False)
        for sheet, *edit in edits:
            _edit(document.Sheets.getByName(sheet), *edit)
        document.calculateAll()
        failed.append(_failed_checks(document))
        document.storeToURL(copy, (_setting("FilterName", "Calc MS Excel 2007 XML"),))
        document.close(True)
    print(json.dumps(failed))
    desktop.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
