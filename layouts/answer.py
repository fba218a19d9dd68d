"""What stands above every view."""

from collections.abc import Sequence

from layouts.render import render
from oos_core.inputs.review import Review
from oos_core.inputs.scenario import requirement_in_words
from oos_core.reporting.notices import Notice
from oos_core.reporting.remarks import inputs_in_words
from oos_core.reporting.verdict import Verdict
from oos_core.studies.results import Answer


def headline(
    answer: Answer, notices: Sequence[Notice], verdict: Verdict | None, *, unfolded: bool = False
) -> str:
    """The design's figures, its faults, and how far it can be trusted."""
    sized_by = "fixed by you"
    if answer.scenario.capacity is None:
        sized_by = f"for {requirement_in_words(answer.scenario)}"
        if answer.provisional and answer.scenario.percentile and answer.scenario.max_wait:
            sized_by = "by fill rate, for now"
    return render(
        "answer",
        answer=answer,
        notices=notices,
        verdict=verdict,
        sized_by=sized_by,
        unfolded=unfolded,
    )


def work_left(seconds: float) -> str:
    """Beside work that waits to be started."""
    minutes = max(round(seconds / 60), 1)
    rounded = round(minutes, -1) if minutes > 20 else minutes
    words = f"Simulating these designs takes roughly {rounded:,} min."
    return f'<span class="pending">{words}</span>'


def left_out(keys: Sequence[str]) -> str:
    """Beside a view whose designs, like the answer, do without some inputs."""
    return f'<span class="note">Without {inputs_in_words(keys)}.</span>'


def problems(review: Review) -> str:
    """What stands in for the answer while the link has a fault. Keys that conflict share one."""
    distinct = {problem.message: problem for problem in review.problems.values()}
    return render("problems", problems=distinct.values())


def link_note(review: Review) -> str:
    """What was mended in the link, or is missing from it."""
    return render("link_note", notes=review.notes)
