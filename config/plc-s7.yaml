# The station writes its results into a Siemens data block, and reads commands from it.
# It needs the s7 extra. deploy/plc/siemens.scl has the block and the PLC's program.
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

s7:
  host: 127.0.0.1 # Replace it with the PLC's address.
  rack: 0
  slot: 1 # 2 for an S7-300.
  db: 100
  announces_products: true
  poll_ms: 10
