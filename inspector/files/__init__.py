"""Reads and writes what people save: text, YAML, tables and images."""
