"""Verifies ink-jet dot-matrix date and lot codes."""
