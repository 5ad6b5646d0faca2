"""Services, plans of them, and what a model says of a plan."""
