# Replace this file with one from `inspector teach`. Saving it applies it.
text:
  - SIMULATED 0123
font: 5x7
