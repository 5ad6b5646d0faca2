"""Passenger assignment, objectives and limits: the formulas that score a plan."""
