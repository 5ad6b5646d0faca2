"""The rows of a long table, selected and added up for each query in one pass."""
