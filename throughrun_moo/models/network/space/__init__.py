"""The plans of the network model: their ranges, genes and moves."""
