"""What should be printed at a given moment."""
