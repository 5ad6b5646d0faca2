"""The sentences of the reports, and their smaller tables, by subject."""
