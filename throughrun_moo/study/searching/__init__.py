"""What `weighted` and `pareto` share: the runs of a method, and the checks of their answer."""
