"""Changes the cell named Interest in a running LibreOffice, and prints what the quickest recalculation cost and gave.

The system's Python runs this, since it has the UNO bridge.
"""

import contextlib
import json
import os
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from libreoffice_edits import desktop_at

RUNS = 3


def cpu_seconds(group: str) -> dict[str, float]:
    """The CPU time so far of the processes in a group, as Calc's and the worker's."""
    seconds = {"calc": 0.0, "worker": 0.0}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            name, _, rest = (process / "stat").read_text().rpartition(")")
            fields = rest.split()
            if fields[2] == group:
                ticks = int(fields[11]) + int(fields[12])  # user and system, with threads that have ended
                seconds["worker" if "python" in name else "calc"] += ticks / os.sysconf("SC_CLK_TCK")
    return seconds


def main(pipe: str, group: str, book: str, result: str) -> None:
    desktop = desktop_at(pipe)
    document = desktop.loadComponentFromURL(book, "_blank", 0, ())
    interest, results = (document.NamedRanges.getByName(name).ReferredCells for name in ("Interest", result))
    if interest is None:  # a template's Interest is a lookup
        basis = document.NamedRanges.getByName("Basis").ReferredCells
        interest = basis.getCellByPosition(1, [row[0] for row in basis.DataArray].index("interest"))
    rate, runs = interest.getCellByPosition(0, 0), []
    for _ in range(RUNS):
        before = cpu_seconds(group)
        rate.Value += 0.00001  # a rate of its own, so no run meets a cached result
        document.calculate()
        seconds = {part: used - before[part] for part, used in cpu_seconds(group).items()}
        runs.append({"seconds": seconds, "interest": rate.Value, "results": results.DataArray})
    print(json.dumps(min(runs, key=lambda run: sum(run["seconds"].values()))))
    document.close(True)
    desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
