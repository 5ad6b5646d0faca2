"""Any file as a grid of cells, and cells as numbers and times. It knows nothing of demand."""
