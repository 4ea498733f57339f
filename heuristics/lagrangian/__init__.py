"""Lagrangian relaxation: each unit's own problem at hourly prices, and the search for the best prices."""
