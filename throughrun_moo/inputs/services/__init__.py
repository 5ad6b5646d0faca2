"""Services tables: a plan, or the candidate routes of a search."""

from throughrun_moo.inputs.services.reading import read_candidates, read_plan, read_services

__all__ = ["read_candidates", "read_plan", "read_services"]
