"""PyPSA networks, as netCDF, as a folder of CSV files or in memory (docs/pypsa.md). Nothing here imports PyPSA.

Each form is read into `Tables`. `screening` refuses what the model lacks, `conversion` makes the case, and `solution`
the schedule. `writing` goes the other way.
"""
