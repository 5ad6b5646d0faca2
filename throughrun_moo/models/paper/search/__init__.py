"""The plans of the paper's model, and the exact searches that its structure allows."""
