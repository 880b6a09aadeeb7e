"""Measures a job on labelled images."""
