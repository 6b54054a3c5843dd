"""What a PDF's pages hold, and whether they can be read."""

import math
import re

from pypdf import PdfReader


def read(path):
    """Each page's text, and the size of its smallest in points."""
    pages = []
    for page in PdfReader(path).pages:
        sizes = []

        def visit(text, matrix, text_matrix, font, size, sizes=sizes):
            sizes += [size * math.hypot(*matrix[:2]) * math.hypot(*text_matrix[:2])] * bool(text.strip())

        pages.append((page.extract_text(visitor_text=visit), min(sizes)))
    return pages


def assert_legible(pages):
    assert [number for number, (_, size) in enumerate(pages, 1) if size < 7.995] == []
    assert [number for number, (text, _) in enumerate(pages, 1) if len(text.split()) < 20] == []
    assert not re.search(r"###|#VALUE|#N/A|#NAME|Err:", "\n".join(text for text, _ in pages))
