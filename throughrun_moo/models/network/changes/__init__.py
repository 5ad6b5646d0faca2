"""The search for a few changes to the baseline."""
