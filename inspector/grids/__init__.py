"""The published methods, as kernels on arrays."""
