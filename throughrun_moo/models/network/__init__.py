"""The network model: any lines and services, and passengers who take their quickest way."""
