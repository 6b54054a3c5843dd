"""What is promised for good. A line may be added to public_surface.txt; none may be changed or removed."""

import inspect
from pathlib import Path

import typer

import xlpension
from xlpension import templates
from xlpension.cli.app import app
from xlpension.engine.methods import METHODS
from xlpension.engine.results import ALL_ITEMS
from xlpension.functions.registry import all_functions
from xlpension.life.payment_rules import TIMINGS
from xlpension.model.census_settings import CENSUS_SETTINGS
from xlpension.model.forms.grammar import WORDS as FORM_WORDS
from xlpension.model.settings import DEFAULTS, WORDS

PINNED = Path(__file__).with_name("public_surface.txt")


def surface():
    yield from (f"xlpension.{name}" for name in xlpension.__all__)
    for name, method in inspect.getmembers(xlpension.Book, inspect.isfunction):
        if not name.startswith("_") or name.endswith("__"):
            yield f"Book.{name}({', '.join(list(inspect.signature(method).parameters)[1:])})"
    for function in all_functions():
        yield f"{function.cell_name}({', '.join(argument.name for argument in function.arguments)})"
        yield from (f"{function.cell_name} option {option.name}" for option in function.options)
    yield from (f"method {short} {long}" for short, long in METHODS.items())
    yield from (f"item {item}" for item in ALL_ITEMS)
    yield from (f"form {word.name}" for word in FORM_WORDS.values())
    yield from (f"timing {word}" for word in TIMINGS)
    yield from (f"Basis {name}" for name in (*DEFAULTS, *CENSUS_SETTINGS))
    yield from (f"Basis {name} {word}" for name, words in WORDS.items() for word in words)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"command {name} {flag}" for parameter in command.params for flag in parameter.opts)
    yield from (f"template {name}" for name in templates.NAMES)


def test_the_public_surface_is_the_one_pinned():
    pinned, found = set(PINNED.read_text().splitlines()), set(surface())
    assert not pinned - found, "Users rely on these."
    assert not found - pinned, "Pin these, if users really need them."


def test_every_public_name_can_be_reached():
    assert all(callable(getattr(xlpension, name)) for name in xlpension.__all__)
