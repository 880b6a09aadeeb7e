"""Print health: which part of the printer or the camera is drifting while the codes still pass."""
