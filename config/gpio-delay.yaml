# Start here. The belt runs at one speed, and whatever gets no `pass` pulse is ejected.
station: line-1
job: jobs/yoghurt.yaml
data_dir: ../data/line-1
http: {host: 127.0.0.1, port: 9810}

camera:
  kind: genicam
  producer: vendor.cti # From the camera maker's driver.
  serial: SN0001
  trigger: Line0 # The product sensor drives this input of the camera.
  features: {ExposureTime: 120}

gate:
  by: delay
  delay_ms: 800 # From the trigger to the gate.
  pulse_ms: 20 # Less than the time between two products.
  confirm_ms: 500 # From the gate until `reject_confirm` has seen a reject.

gpio:
  chip: /dev/gpiochip0
  pass: {line: 17} # Keeps one product.
  reject: {line: 27} # For a lamp or a counter.
  alarm: {line: 22, active_low: true} # High lets the line run, so a cut wire stops it.
  heartbeat: {line: 23} # To a watchdog relay in the line's stop circuit.
  product_sensor: {line: 5} # The same sensor that triggers the camera.
  reject_confirm: {line: 6}
  reset: {line: 13, active_low: true, bias: pull_up, debounce_ms: 20} # A button to ground.

faults:
  rejects_in_a_row: 5
  max_reject_percent: 20
  rate_products: 200
