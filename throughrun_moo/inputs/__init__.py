"""A planner's files, read into domain values."""
