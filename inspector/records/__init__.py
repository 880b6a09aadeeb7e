"""What was checked, and why."""
