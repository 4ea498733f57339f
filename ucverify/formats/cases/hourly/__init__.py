"""The hourly series of a case: demand, reserve and renewables."""
