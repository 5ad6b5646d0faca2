"""Engines that know only a plan space and an evaluator."""
