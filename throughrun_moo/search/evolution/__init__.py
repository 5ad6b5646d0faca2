"""The evolutionary searches. They know only a plan space and an evaluator."""
