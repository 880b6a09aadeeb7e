"""A frame and a prepared job go in, a verdict comes out. No I/O, clock or globals."""
