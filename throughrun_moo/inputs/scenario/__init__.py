"""A scenario file, its stations and its periods."""

from throughrun_moo.inputs.scenario.loading import load_across, load_scenario

__all__ = ["load_across", "load_scenario"]
