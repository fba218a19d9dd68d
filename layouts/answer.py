"""What stands above every view."""

from collections.abc import Sequence

from layouts.render import render
from oos_core.inputs.review import Review
from oos_core.inputs.scenario import requirement_in_words
from oos_core.reporting.notices import Notice
from oos_core.studies.results import Answer


def headline(answer: Answer, notices: Sequence[Notice]) -> str:
    """The design's figures, and the warnings."""
    sized_by = "fixed by you"
    if answer.scenario.capacity is None:
        sized_by = f"for {requirement_in_words(answer.scenario)}"
    return render("answer", answer=answer, notices=notices, sized_by=sized_by)


def problems(review: Review) -> str:
    """What stands in for the answer while the link has a fault. Keys that conflict share one."""
    distinct = {problem.message: problem for problem in review.problems.values()}
    return render("problems", problems=distinct.values())


def link_note(review: Review) -> str:
    """What was mended in the link, or is missing from it."""
    return render("link_note", notes=review.notes)
