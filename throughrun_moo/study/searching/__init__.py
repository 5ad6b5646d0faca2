"""What `weighted` and `pareto` share: one run of a method, and the checks of it."""
