# The belt starts and stops, so products are followed by its travel.
station: line-1
job: jobs/yoghurt.yaml
data_dir: ../data/line-1

camera:
  kind: genicam
  producer: vendor.cti # From the camera maker's driver.
  serial: SN0001
  trigger: Line0

gate:
  by: encoder
  counts: 300 # 600 mm from the trigger to the gate, at one pulse for each 2 mm.

gpio:
  pass: {line: 17}
  alarm: {line: 22, active_low: true} # High lets the line run, so a cut wire stops it.
  heartbeat: {line: 23}
  product_sensor: {line: 5}
  encoder: {line: 16} # One channel. The belt must not run backwards.
