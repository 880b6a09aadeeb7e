# The PLC polls the station, announces each product, tracks it, and works the rejector.
# docs/plc.md has the registers.
station: line-1
job: jobs/yoghurt.yaml # Job 0 to the PLC.
jobs:
  1: jobs/cream.yaml
data_dir: ../data/line-1

camera:
  kind: genicam
  producer: vendor.cti # From the camera maker's driver.
  serial: SN0001
  trigger: software # At each new trigger id.

timing:
  deadline_ms: 600 # Less than the time from the trigger to the PLC's gate.
  match_ms: 40 # Under half the time between products.

modbus:
  role: server
  announces_products: true
  port: 502
  # Only this machine can connect until you name its address and the PLC's:
  # host: 192.0.2.20
  # allow: [192.0.2.10]
