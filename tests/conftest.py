import os
from shutil import which
from unittest import mock

import pytest
from hypothesis import settings

# Each core already has a worker, and idle BLAS threads would spin on them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

SOFFICE = which("soffice")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """A test that is not marked slow fails if it, or a fixture that it sets up, finds the machine's LibreOffice."""
    if item.get_closest_marker("slow"):
        return (yield)
    with mock.patch("shutil.which", _which_but_libreoffice):
        return (yield)


def _which_but_libreoffice(*arguments, **options):
    found = which(*arguments, **options)
    if found and found == SOFFICE:
        pytest.fail("Only a test that is marked slow may use LibreOffice: the README's test command needs none.")
    return found
