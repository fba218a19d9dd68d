"""The paper's launches: a Poisson stream of chances."""

from oos_core.system.schedules.schedule import Schedule

RANDOM = Schedule("random", "Random", steady_share=0.0)
