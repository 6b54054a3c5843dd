"""Each public function, declared once. The Python API, every add-in and the reference are made from this."""

import functools
import inspect
import pkgutil
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from xlpension.cells import canonical, show
from xlpension.errors import PensionError, suggest
from xlpension.functions._picking import pick
from xlpension.functions._table import ResultTable
from xlpension.inputs.basis import BASIS_COLUMN
from xlpension.inputs.case import CENSUS_BASIS

PREFIX = "PEN_"
Body = TypeVar("Body", bound=Callable[..., Any])
# Calls from several threads take turns: they share remembered valuations, and modules that load on first use.
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True)
class Parameter:
    """A required argument or an option, with one line of help."""

    name: str
    help: str


@dataclass(frozen=True)
class Example:
    """A formula that stands alone and gives one value, which is right to the digits shown."""

    formula: str
    result: float | str
    note: str = ""


ERRORS = Parameter("errors", '"text" returns the message of a failure in place of the error value.')
_READING_OPTIONS = (
    Parameter(CENSUS_BASIS, "The Basis of the census's own year, which says how to read it, if another values it."),
    Parameter(
        BASIS_COLUMN, "Which column of the Basis to value, by its header. A blank cell there takes the value column's."
    ),
)
PICKING_OPTIONS = (
    Parameter("row", 'Picks the row with this first cell, or else at this position. "position 3" is always the third.'),
    Parameter("column", "Picks a column by its header, or several with commas."),
    Parameter("rows", "Pads the table with empty text to this height, header included; an error if rows would be cut."),
)


@dataclass(frozen=True)
class Function:
    """A public function. Its body takes the arguments by position and the options as keywords."""

    name: str
    category: str
    summary: str
    arguments: tuple[Parameter, ...]
    own_options: tuple[Parameter, ...]
    examples: tuple[Example, ...]
    returns_table: bool  # the body returns a ResultTable
    takes_basis_names: bool  # options it does not declare are passed on, to override the Basis
    body: Callable[..., Any]

    @property
    def cell_name(self) -> str:
        return PREFIX + self.name.upper()

    @property
    def options(self) -> tuple[Parameter, ...]:
        shared = (*_READING_OPTIONS * self.takes_basis_names, *PICKING_OPTIONS * self.returns_table)
        return (*self.own_options, *shared, ERRORS)

    @functools.cached_property
    def _option_names(self) -> frozenset[str]:
        return frozenset(option.name for option in self.options)

    def run(self, arguments: Sequence[Any], options: Sequence[tuple[str, Any]]) -> Any:
        """Check the options' names, call the body, and apply the options that every function shares."""
        with _ONE_AT_A_TIME:
            return self._with_options(arguments, options) if options else self.body(*arguments)

    def _with_options(self, arguments: Sequence[Any], options: Sequence[tuple[str, Any]]) -> Any:
        errors = next((value for name, value in options if canonical(name) == "errors"), None)
        if errors is not None and str(errors).strip().casefold() != "text":
            raise PensionError(f'The option errors is {show(errors)}. Give "text", or leave the option out.')
        try:
            named = self._named(options)
            named.pop("errors", None)
            if not self.returns_table:
                return self.body(*arguments, **named)
            picks = {option.name: named.pop(option.name) for option in PICKING_OPTIONS if option.name in named}
            return pick(self.body(*arguments, **named), **picks)
        except PensionError as error:
            if errors is None:
                raise
            return str(error)

    def _named(self, options: Sequence[tuple[str, Any]]) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for given, value in options:
            name = given if given in self._option_names else canonical(given)
            if name in named:
                raise PensionError(f"The option {name} is given twice. Remove one.")
            if name not in self._option_names and (
                not self.takes_basis_names or any(name == argument.name for argument in self.arguments)
            ):
                hint = suggest(name, self._option_names) or f" Its options are {', '.join(sorted(self._option_names))}."
                raise PensionError(f"{self.cell_name} has no option {show(given)}.{hint}")
            named[name] = value
        return named

    @functools.cached_property
    def python(self) -> Callable[..., Any]:
        """The function as `xlpension.<name>`, which gives a table as a DataFrame."""
        names = [argument.name for argument in self.arguments]

        @functools.wraps(self.body)
        def call(*arguments: Any, **options: Any) -> Any:
            if len(arguments) != len(names):
                later = names[len(arguments) :]
                if not later or any(name not in options for name in later):
                    raise TypeError(f"{self.name}() takes ({', '.join(names)}), then options as keywords")
                arguments += tuple(options.pop(name) for name in later)
            result = self.run(arguments, list(options.items()))
            return result.frame() if isinstance(result, ResultTable) else result

        lines = [f"    {parameter.name}: {parameter.help}" for parameter in (*self.arguments, *self.options)]
        call.__doc__ = "\n".join([self.summary, "", *lines])
        call.__name__ = call.__qualname__ = self.name
        if self.returns_table:
            frame = import_module("pandas").DataFrame
            call.__annotations__ = self.body.__annotations__ | {"return": frame}
            vars(call)["__signature__"] = inspect.signature(self.body).replace(return_annotation=frame)
        return call


_REGISTERED: dict[str, Function] = {}


def register(
    category: str,
    arguments: Mapping[str, str],
    options: Mapping[str, str] | None = None,
    *,
    examples: Sequence[Example],
    returns_table: bool = False,
    takes_basis_names: bool = False,
) -> Callable[[Body], Body]:
    """Declare the decorated function. `arguments` and `options` map names to help; its docstring is the summary.

    From a cell, an argument arrives as a Cell, or as Rows if it is a range of several cells. From Python it arrives
    as given. A body returns a number, text, an array or a ResultTable, and refuses by raising PensionError.
    """

    def declare(body: Body) -> Body:
        name = body.__name__
        _REGISTERED[name] = Function(
            name,
            category,
            " ".join((inspect.getdoc(body) or "").split("\n\n")[0].split()),
            tuple(Parameter(*item) for item in arguments.items()),
            tuple(Parameter(*item) for item in (options or {}).items()),
            tuple(examples),
            returns_table,
            takes_basis_names,
            body,
        )
        return body

    return declare


def _modules() -> Iterator[str]:
    """The modules that declare functions, the lightest first."""
    package = import_module(__package__)
    names = [module.name for module in pkgutil.iter_modules(package.__path__) if not module.name.startswith("_")]
    for name in sorted(names, key=lambda name: (name != "factors", name)):
        yield f"{__package__}.{name}"


def find(name: str) -> Function | None:
    """The function with this cell or Python name, loading no more modules than it takes."""
    wanted = name.lower().removeprefix(PREFIX.lower())
    if wanted not in _REGISTERED:
        with _ONE_AT_A_TIME:
            for module in _modules():
                import_module(module)
                if wanted in _REGISTERED:
                    break
    return _REGISTERED.get(wanted)


def all_functions() -> list[Function]:
    """Every function, by category and name."""
    with _ONE_AT_A_TIME:
        for module in _modules():
            import_module(module)
    return sorted(_REGISTERED.values(), key=lambda function: (function.category, function.name))
