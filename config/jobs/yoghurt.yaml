# What each pot should carry. Save a change, and the running station takes it up.
# `inspector text --job config/jobs/yoghurt.yaml` shows today's text.
text:
  - EXP {DD/MM/YYYY + 28 days}
  - L{lot} {hh:mm}
font: 5x7
variables:
  lot: 8365B # The page and the PLC can replace it.

# `inspector teach` writes a job that also knows the print's size, angle and place.
# That makes it many times faster, which a gate close to the camera needs.
