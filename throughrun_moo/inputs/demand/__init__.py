"""Tables of demand in any shape, read into trips per hour."""
