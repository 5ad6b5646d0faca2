"""What the compiled loops of the network model and of the timetable share. It loads numba."""
