"""Answers as text, pages, JSON and CSV. `answers.py` is the way in."""
