"""Sends riders along an hour's trains, and moves the trains to suit them."""
