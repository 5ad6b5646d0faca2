"""The searches of one demand's plans, exact and local, and their refusals."""
