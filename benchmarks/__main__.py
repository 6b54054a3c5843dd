"""`python -m benchmarks [SUBJECT ...]` prints each figure beside its yardstick, as a Markdown table."""

import sys
from importlib import import_module

SUBJECTS = (
    "real",
    "valuation",
    "benefits",
    "study",
    "factors",
    "books",
    "reading",
    "distribution",
    "forecast",
    "libreoffice",
)


def main(subjects: list[str]) -> int:
    if unknown := set(subjects) - set(SUBJECTS):
        print(f"There is no benchmark named {', '.join(unknown)}. Choose from {', '.join(SUBJECTS)}.", file=sys.stderr)
        return 2
    print("| Work | Ours | Yardstick | Its cost | Ratio | Goal |\n|---|---|---|---|---|---|")
    for subject in subjects or SUBJECTS:
        for figure in import_module(f"benchmarks.{subject}").measure():
            print(figure, flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
