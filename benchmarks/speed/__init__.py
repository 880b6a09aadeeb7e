"""The speed benchmarks. Each part is a module whose `measure(run)` yields tables."""
