"""Searches for the best plan and for the front of trade-offs."""
