"""Metrics, print health and the operator page."""
