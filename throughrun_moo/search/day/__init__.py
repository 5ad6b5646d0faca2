"""A whole day, put together from the plans that either model offers for each period."""
