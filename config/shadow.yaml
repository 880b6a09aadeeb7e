# Commissioning: inspects and counts, but passes every product and never stops the line.
station: line-1
job: jobs/yoghurt.yaml
data_dir: ../data/line-1
shadow: true # Remove this line to go live.

camera:
  kind: genicam
  producer: vendor.cti # From the camera maker's driver.
  serial: SN0001
  trigger: Line0

gate: {by: delay, delay_ms: 800}
gpio:
  product_sensor: {line: 5}
  pass: {line: 17}
  alarm: {line: 22, active_low: true}
  heartbeat: {line: 23}
