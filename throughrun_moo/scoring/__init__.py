"""What every model must say of a plan, and how plans are ranked by that."""
