"""A scenario file, and the files that it names, as a `Scenario`."""

from throughrun_moo.inputs.scenario.loading import load_across, load_scenario

__all__ = ["load_across", "load_scenario"]
