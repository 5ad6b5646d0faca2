"""One module for each question that a planner asks, and the answers to them."""
