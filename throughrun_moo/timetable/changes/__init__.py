"""The changes of period in a network's day."""
