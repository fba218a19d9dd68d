"""Booked dates, one interval apart: the periodic review of the (R, S) policy."""

from oos_core.system.schedules.schedule import Schedule

FIXED = Schedule("fixed", "Fixed", steady_share=1.0)
