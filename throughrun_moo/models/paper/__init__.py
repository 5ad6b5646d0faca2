"""The paper's model: two lines, one through service, and a fixed rule for passengers."""
