"""Speed, memory and search quality. Run `python -m benchmarks` from the checkout."""
