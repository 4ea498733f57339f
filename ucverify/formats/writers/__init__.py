"""Cases and schedules to sheets of cells, and those to CSV and XLSX."""
