"""The blocks of the latest valuations, kept so that another call, or another interest rate, starts from them."""

from dataclasses import replace
from functools import cache

from xlpension.engine.cohorts import bytes_for
from xlpension.engine.terms import Block, blocks
from xlpension.engine.valuation import Valuation
from xlpension.functions._cache import fingerprint, kept
from xlpension.model.case import INTEREST_SETTINGS, Case
from xlpension.model.census import Census

_MOST_BYTES = 240e6  # over all the cases kept


def kept_valuation(case: Case, benefit_name: str | None = None) -> Valuation:
    """A valuation at expected values, which shares its blocks with those of cases that differ only in interest.

    `case` must be as it was built from its rows and settings, since those are what is compared.
    """
    size = bytes_for(case)
    if size > _MOST_BYTES:
        return Valuation(case, benefit_name)
    key = cache(lambda: fingerprint(type(case), benefit_name, _without_interest(case)))

    def recall() -> list[Block]:
        found = kept(key(), lambda: list(blocks(case, benefit_name)), size, _MOST_BYTES)
        found[:] = [_at_interest_of(case, block) for block in found]
        return list(found)

    return Valuation(case, benefit_name, kept_blocks=recall)


def census_fingerprint(census: Census) -> bytes:
    """The fingerprint of a census as it was read: its values, and all that a message says of their places."""
    places = census.rows, census.positions, census.sheets, census.source, census.headers
    return fingerprint(census.ids, census.columns, *places)


def _without_interest(case: Case) -> bytes:
    """The tables are known by identity: the kept blocks hold them, so no others can take their place."""
    moves = case.moves_with_interest
    settings = {name: source for name, source in case.settings.items() if moves or name not in INTEREST_SETTINGS}
    return fingerprint(
        census_fingerprint(case.census), case.rows, settings, id(case.tables), moves and case.basis.interest
    )


def _at_interest_of(case: Case, block: Block) -> Block:
    if block.basis.interest == case.basis.interest and block.case.settings is case.settings:
        return block
    return block.repriced(replace(block.case.at_interest(case.basis.interest), settings=case.settings))
