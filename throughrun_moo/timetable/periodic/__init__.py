"""A first hour for any network, by periodic event scheduling."""
