# The belt's speed varies a little, so a second sensor says when a product is at the gate.
station: line-1
job: jobs/yoghurt.yaml
data_dir: ../data/line-1

camera:
  kind: genicam
  producer: vendor.cti # From the camera maker's driver.
  serial: SN0001
  trigger: software # The station triggers the camera at each edge of `product_sensor`.

timing:
  match_ms: 40 # Room for the software trigger's delay; under half the time between products.

gate:
  by: sensor
  # If these differ by more than the time between products, a reject's neighbours go with it.
  travel_ms: [750, 850]

gpio:
  pass: {line: 17}
  alarm: {line: 22, active_low: true} # High lets the line run, so a cut wire stops it.
  heartbeat: {line: 23}
  product_sensor: {line: 5}
  gate_sensor: {line: 12}
