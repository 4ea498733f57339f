"""Cases and schedules in files, arrays and frames."""

from ucverify.formats.loading import load_case, load_schedule, read_case
from ucverify.formats.memory import as_schedule
from ucverify.formats.saving import save_case, save_schedule

__all__ = ["as_schedule", "load_case", "load_schedule", "read_case", "save_case", "save_schedule"]
