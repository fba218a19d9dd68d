"""Results as labelled numbers, so that the page, the terminal and exported files all agree."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from oos_core.analysis import Analysis
from oos_core.curve import Point
from oos_core.parameters import Number, Share
from oos_core.scenario import PARAMETERS, Scenario, fleet_of
from oos_core.simulation import Simulation
from oos_core.words import figure, hours, longitude, percent, signed_percent

Value = str | float | None


class Column(NamedTuple):
    """A quantity: its name, the unit of its raw values, and how to show one."""

    label: str
    unit: str = ""
    show: Callable[[Any], str] = str

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, value: Value) -> str:
        return "–" if value is None else value if isinstance(value, str) else self.show(value)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]

    def shown(self) -> list[list[str]]:
        """The rows as people read them."""
        return [list(map(Column.text, self.columns, row)) for row in self.rows]

    def raw(self) -> list[Sequence[Value]]:
        """Headings with units, then the rows in full precision."""
        return [[column.heading for column in self.columns], *self.rows]


@dataclass(frozen=True)
class Facts:
    """A table with one quantity to a row."""

    title: str
    values: Mapping[Column, Value]

    def shown(self) -> list[list[str]]:
        return [[column.label, column.text(value)] for column, value in self.values.items()]

    def raw(self) -> list[Sequence[Value]]:
        rows = [(column.label, value, column.unit) for column, value in self.values.items()]
        return [("Quantity", "Value", "Unit"), *rows]


def in_hours(label: str) -> Column:
    return Column(label, "h", hours)


def as_share(label: str) -> Column:
    return Column(label, "fraction", percent)


def as_count(label: str) -> Column:
    return Column(label, "", "{:,}".format)


def in_money(label: str) -> Column:
    return Column(label, "per year", lambda cost: f"{figure(cost, 4)} /yr")


def _speed(label: str) -> Column:
    return Column(label, "m/s", "{:,.0f} m/s".format)


def input_column(key: str) -> Column:
    parameter = PARAMETERS[key]
    unit = "fraction" if isinstance(parameter, Share) else parameter.unit
    return Column(parameter.label, unit, parameter.describe)


def input_value(scenario: Scenario, key: str) -> Value:
    """A number as a number, and anything else in words."""
    value, parameter = getattr(scenario, key), PARAMETERS[key]
    if key == "satellites":
        return len(fleet_of(scenario).satellites)
    is_number = isinstance(parameter, Number) and value is not None
    return value if is_number else parameter.describe(value)


SPARES = as_count("Spares")
WAIT = in_hours("Mean wait")
FILL = as_share("Fill achieved")
FLOOR = in_hours("Wait with no stockouts")
BUSY = as_share("Servicer busy")
COST = in_money("Cost")


def inputs(scenario: Scenario) -> Facts:
    return Facts("Inputs", {input_column(key): input_value(scenario, key) for key in PARAMETERS})


def answer(analysis: Analysis, design: Point) -> Facts:
    values: dict[Column, Value] = {
        SPARES: design.capacity,
        WAIT: design.wait_hours,
        FILL: design.fill_rate,
        FLOOR: analysis.system.no_stockout_wait_hours,
        BUSY: analysis.utilisation(design),
        as_share("Modules working"): analysis.working_share(design),
        _speed("Δv a trip"): analysis.system.trips.mean_delta_v_m_s,
        _speed("Δv a year"): analysis.delta_v_m_s_per_year(design),
    }
    if cheapest := analysis.cheapest:
        values[COST] = design.cost_per_year
        values[as_count("Cheapest depot")] = cheapest.capacity
        values[in_money("Its cost")] = cheapest.cost_per_year
    return Facts("Answer", values)


def knee_points(analysis: Analysis, simulated: Mapping[int, Simulation] | None = None) -> Table:
    """The knee points and the design, with any simulations of them."""
    named: list[tuple[str, Point]] = [
        (PARAMETERS["fill"].describe(point.required_fill_rate), point)
        for point in analysis.knee_points
    ]
    if design := analysis.design:
        named.append(("Design", design))
    columns = [Column("Sized for"), SPARES, WAIT, FILL]
    if simulated is not None:
        columns += [in_hours("Simulated wait"), in_hours("± 95%"), Column("Ran until")]
        columns += [as_share("Simulated fill"), Column("Model error", "fraction", signed_percent)]

    def checked(point: Point) -> list[Value]:
        if simulated is None:
            return []
        if (run := simulated.get(point.capacity)) is None:
            return [None] * 5
        low, high = run.wait_ci95_hours
        error = point.wait_hours / run.wait_hours - 1 if run.wait_hours else None
        until = "± 2%" if run.stopped_by == "precision" else run.stopped_by
        return [run.wait_hours, (high - low) / 2, until, run.fill_rate, error]

    rows = [[name, p.capacity, p.wait_hours, p.fill_rate, *checked(p)] for name, p in named]
    return Table("Knee points", columns, rows)


def curve(analysis: Analysis) -> Table:
    columns = [SPARES, WAIT, FILL, Column("Demand", "per h"), in_hours("One more spare saves")]
    columns += [COST] * bool(analysis.cheapest)
    rows = [
        [p.capacity, p.wait_hours, p.fill_rate, p.demand_rate_per_hour, saving, p.cost_per_year]
        for p, saving in zip(analysis.points, analysis.savings_hours, strict=True)
    ]
    return Table("Curve", columns, [row[: len(columns)] for row in rows])


def wait_parts(analysis: Analysis, design: Point) -> Facts:
    parts = analysis.wait_parts(design)
    return Facts("What makes up the wait", {in_hours(name): part for name, part in parts.items()})


def costs(scenario: Scenario, points: Sequence[Point]) -> Table:
    """The cost per year and its two parts."""
    rows = []
    for point in points:
        of_spares, total = (scenario.spare_cost or 0) * point.capacity, point.cost_per_year or 0
        rows.append([point.capacity, point.wait_hours, of_spares, total - of_spares, total])
    columns = [SPARES, WAIT, in_money("Cost of spares"), in_money("Cost of waiting"), COST]
    return Table("Costs", columns, rows)


def simulation(result: Simulation) -> Facts:
    low, high = result.wait_ci95_hours
    stopped_by = {
        "precision": "the interval was within 2%",
        "work limit": "the work limit came before 2%",
        "runs": "the runs asked for were done",
    }
    values: dict[Column, Value] = {
        SPARES: result.capacity,
        WAIT: result.wait_hours,
        in_hours("95% interval from"): low,
        in_hours("95% interval to"): high,
        in_hours("Median wait"): result.wait_median_hours,
        in_hours("95th percentile"): result.wait_p95_hours,
        in_hours("99th percentile"): result.wait_p99_hours,
        as_share("True fill rate"): result.fill_rate,
        Column("Spares a launch", "", figure): result.spares_per_launch,
        as_count("Runs"): result.runs,
        as_count("Failures"): result.failures,
        Column("Stopped because"): stopped_by[result.stopped_by],
    }
    return Facts("Simulated design", values)


SATELLITE_COLUMNS = (
    Column("Name"),
    Column("Operator"),
    Column("Longitude", "°E", longitude),
    as_count("Modules"),
)


def fleet_trips(analysis: Analysis) -> Table:
    """Each satellite, and the trip to it."""
    out, back = analysis.system.trips.outbound, analysis.system.trips.inbound
    trips = zip(
        fleet_of(analysis.scenario).satellites,
        out.hours.tolist(),
        back.hours.tolist(),
        (out.delta_v_m_s + back.delta_v_m_s).tolist(),
        strict=True,
    )
    return Table(
        "Satellites",
        [*SATELLITE_COLUMNS, in_hours("Out"), in_hours("Back"), _speed("Δv a trip")],
        [[s.name, s.operator, s.longitude_deg, s.modules, *trip] for s, *trip in trips],
    )
