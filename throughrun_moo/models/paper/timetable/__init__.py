"""First hours and changes of period, for two lines with one junction and one through service.

All trains run alike on a line, so gaps at the junction hold along the whole shared track.
"""
