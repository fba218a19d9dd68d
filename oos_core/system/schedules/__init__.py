"""When the chances to launch come. Each schedule is a module here, and a line in `SCHEDULES`."""

from oos_core.system.schedules.fixed import FIXED
from oos_core.system.schedules.random import RANDOM
from oos_core.system.schedules.schedule import Schedule

__all__ = ["FIXED", "RANDOM", "SCHEDULES", "Schedule"]

SCHEDULES = {schedule.name: schedule for schedule in (RANDOM, FIXED)}
