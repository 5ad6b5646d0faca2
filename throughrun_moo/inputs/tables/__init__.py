"""Files of any kind, opened as grids of cells."""
