"""For each question, the one function that turns its answer into blocks."""
