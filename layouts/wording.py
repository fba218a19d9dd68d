"""Inputs as the page names them. A link holds the launch interval, but people think in rates."""

from oos_core.inputs.scenario import MAIN_KEYS, PARAMETERS, Scenario, link_texts, number
from oos_core.inputs.typed import RATE_LABEL
from oos_core.studies.sensitivity import Margin
from oos_core.words import HOURS_PER_YEAR


def input_name(key: str) -> str:
    return RATE_LABEL if key == "interval" else PARAMETERS[key].label


def input_in_words(key: str, value: float) -> str:
    if key == "interval":
        return f"{HOURS_PER_YEAR / value:.4g} a year"
    return PARAMETERS[key].describe(value if number(key).whole else float(f"{value:.5g}"))


def mark_text(key: str, value: float) -> str:
    """A short label for a position on a slider or an axis."""
    shown = round(HOURS_PER_YEAR / value, 1) if key == "interval" else number(key).shown(value)
    return {1e4: "10k", 1e5: "100k", 1e6: "1M"}.get(shown, f"{shown:,.7g}".replace("-", "−"))


def caption(scenario: Scenario) -> str:
    """The main inputs on one line, for a chart that leaves the page."""
    keys = [key for key in link_texts(scenario) if key != "fill"][:7]
    inputs = [f"{PARAMETERS[k].label} {PARAMETERS[k].describe(getattr(scenario, k))}" for k in keys]
    return " · ".join(inputs) + " · …" * (len(link_texts(scenario)) > 8)


def file_name(what: str, scenario: Scenario) -> str:
    """A name without its extension, which carries the main inputs."""
    texts = link_texts(scenario)
    return "_".join([f"oos-{what}", *(key + texts[key][:10] for key in MAIN_KEYS)])


def margin_in_words(margin: Margin, scenario: Scenario) -> str:
    name, now, limit = input_name(margin.key), getattr(scenario, margin.key), margin.limit

    verb = "fall" if margin.key in ("mtbf", "interval") else "grow"
    if limit is None:
        return f"{name} may {verb} freely without missing it, though the wait may suffer."
    if limit == now:
        return f"{name} may not {verb} at all."
    change = ""
    if now:
        ratio = now / limit if margin.key == "interval" else limit / now
        change = f" by {abs(ratio - 1):,.1%},"
    return f"{name} may {verb}{change} to {input_in_words(margin.key, limit)}."
