"""Passenger assignment, objectives and limits: the one home of the formulas."""
