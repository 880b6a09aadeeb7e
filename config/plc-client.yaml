# The station writes its results into the PLC's holding registers, and reads commands from them.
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
  trigger: Line0 # The PLC pulses this as it writes each new trigger id.

timing:
  deadline_ms: 600 # Less than the time from the trigger to the PLC's gate.
  match_ms: 40 # More than `poll_ms`, and under half the time between products.

modbus:
  role: client
  host: 127.0.0.1 # Replace it with the PLC's address.
  unit: 1
  status_at: 0
  commands_at: 100
  announces_products: true
  poll_ms: 10
