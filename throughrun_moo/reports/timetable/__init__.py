"""A timetable in a planner's words and tables, for the terminal and the page alike."""
