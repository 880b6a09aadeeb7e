# The job of `inspector demo`. Save a change, and the running demo takes it up.
text:
  - EXP {DD/MM/YYYY + 18 months}
  - L{lot} {hh:mm}
font: 5x7
variables:
  lot: 8365B
