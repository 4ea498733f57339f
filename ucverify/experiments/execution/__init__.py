"""Running trials in child processes, on this machine or on a Dask cluster."""
