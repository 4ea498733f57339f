"""Cases and schedules in files, arrays and frames.

JSON has a module for each format. Tables are read in three layers:
bytes to grids (sources, text, markup, workbook, matrices), grids to tables (tables, margins, records, series),
and tables to meaning (schedule_table, wide, long, pairing, claims, case_table, unit_table, hourly).
"""

from ucverify.formats.loading import load_case, load_schedule, read_case
from ucverify.formats.memory import as_schedule
from ucverify.formats.saving import save_case, save_schedule

__all__ = ["as_schedule", "load_case", "load_schedule", "read_case", "save_case", "save_schedule"]
