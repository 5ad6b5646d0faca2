"""Sends riders along an hour's trains, and moves the trains for the better, in compiled loops.

`times` is always (part, train), as `RunParts` gives it. After a run's last train stands its first
again, an hour later. `rides.py` explains catches, stages and rides.
"""
