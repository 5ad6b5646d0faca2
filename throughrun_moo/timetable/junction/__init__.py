"""Patterns for two lines that meet at one junction, with at most one through service.

All trains run alike on a line, so gaps at the junction hold along the whole shared track.
"""
