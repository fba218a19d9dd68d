"""The Servicers view: how many the fleet needs."""

import math
from collections.abc import Sequence

from layouts.charts import style
from layouts.charts.style import Figure
from layouts.charts.sweeps import Reading, choosing, current, is_provisional, sweep_traces
from layouts.controls import segments
from layouts.panel import Fixtures, Panel
from layouts.render import render
from oos_core.inputs.scenario import Scenario, requirement_in_words
from oos_core.reporting import sheets
from oos_core.studies.results import Answer
from oos_core.studies.sweeps import Line, servicers_needed
from oos_core.system.whole import COMFORTABLE_LOAD

FIXTURES = Fixtures(tools=[segments("series")])


def _chart(title: str, answer: Answer, lines: Sequence[Line], y: Reading, *, share: bool) -> Figure:
    def x(scenario: Scenario, *_: object) -> float:
        return scenario.servicers

    data = [
        *sweep_traces(lines, x, y),
        *current(x, y, answer.scenario, answer.design, answer.workload),
    ]
    top = max(each.servicers for each in lines[0].family.scenarios)
    if share:
        y_axis = style.axis("Share of their time", range=[0, 1.04], tickformat=".0%")
    else:
        waits = [wait for trace in data for wait in trace["y"] if wait > 0] or [1]
        low, high = min(waits) / 1.25, max(waits) * 1.25
        y_axis = style.axis(
            style.WAIT_TITLE,
            type="log",
            range=[math.log10(low), math.log10(high)],
            tickvals=style.round_values(low, high),
        )
    return style.figure(
        title + " (provisional)" * is_provisional(lines),
        data,
        showlegend=True,
        xaxis=style.axis(
            "Servicers",
            range=[0.6, top + 0.4],
            tick0=0,
            dtick=math.ceil(top / 10),
            showgrid=False,
            ticks="outside",
        ),
        yaxis=y_axis,
    )


def panel(answer: Answer, lines: Sequence[Line]) -> Panel:
    [series] = lines[0].family.fixed
    enough = []
    for family, designs in lines:
        needed = servicers_needed(family.scenarios[0])
        found = dict(
            zip(
                (each.servicers for each in family.scenarios),
                zip(family.scenarios, designs, strict=True),
                strict=True,
            )
        )
        scenario, design = found.get(needed, (None, None))
        changes = scenario and choosing(scenario, [series, "servicers"])
        enough.append((family.fixed[series], needed, design, changes))
    return Panel(
        _chart(
            "Mean wait by servicers",
            answer,
            lines,
            lambda _, point, __: point.wait_hours,
            share=False,
        ),
        beside=[
            _chart(
                "How busy they are", answer, lines, lambda _, __, work: work.utilisation, share=True
            )
        ],
        details=render(
            "servicers/details",
            scenario=answer.scenario,
            series=series,
            enough=enough,
            comfortable=COMFORTABLE_LOAD,
            requirement=requirement_in_words(answer.scenario),
            designs=[design for each in lines for design in each.designs],
        ),
        tables=[sheets.sweep("Servicers", lines)],
    )
