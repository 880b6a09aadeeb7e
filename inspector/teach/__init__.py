"""Makes a job from good prints."""
