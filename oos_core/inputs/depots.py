"""A scenario with its depot fixed, or set free to be sized."""

from collections.abc import Sequence
from dataclasses import replace

from oos_core.inputs.building import own_stock
from oos_core.inputs.scenario import Scenario


def fixed_capacity(scenario: Scenario) -> int | None:
    """The table's stock, or else the capacity that was given."""
    return sum(stock) if (stock := own_stock(scenario)) else scenario.capacity


def with_stock(scenario: Scenario, stock: Sequence[int] | None) -> Scenario:
    """With this list as its table's stock column, if it has a table."""
    if stock is None or not scenario.modules:
        return scenario
    return replace(scenario, modules=scenario.modules.stocked(stock), stock_list="table")


def built(scenario: Scenario, capacity: int, stock: Sequence[int] | None = None) -> Scenario:
    """With this very depot, whatever else changes. Without a `stock`, its list is the best."""
    return with_stock(replace(resizable(scenario), capacity=capacity, max_wait=None), stock)


def resizable(scenario: Scenario) -> Scenario:
    """With a depot that is sized to the requirement."""
    stock_list = "best" if own_stock(scenario) else scenario.stock_list
    return replace(scenario, capacity=None, budget=None, stock_list=stock_list)
