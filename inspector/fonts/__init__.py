"""The shapes that printers give characters."""
