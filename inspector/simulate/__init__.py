"""Makes labelled prints from a printer's and a camera's physics."""
