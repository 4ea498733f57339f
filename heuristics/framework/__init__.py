"""What every method runs in: its parameters, its budget, and the record of its best candidate."""
