"""Job and station files."""
