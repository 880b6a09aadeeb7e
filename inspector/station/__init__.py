"""Wires the parts, and owns the life of each product from trigger to gate."""
