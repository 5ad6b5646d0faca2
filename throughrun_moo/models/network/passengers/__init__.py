"""The assignment: which trains each trip takes, by optimal strategies."""
