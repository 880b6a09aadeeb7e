# A second product, for the PLC to choose as job 1.
text:
  - USE BY {DD MMM + 14 days}
  - "{lot} {JJJ}"
font: 5x7
variables:
  lot: C100
