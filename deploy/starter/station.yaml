# A new station watches a simulated line and drives nothing. Replace `camera` and add the outputs:
# the checkout's config/ folder has an example for each wiring. Then restart the service.
station: "@NAME@"
job: job.yaml
camera: {kind: simulated, rate_hz: 1, bad_share: 0}
http:
  host: 127.0.0.1 # 0.0.0.0 lets other machines see the page and the metrics.
  port: @PORT@
  token: "@TOKEN@"
data_dir: data # A link to /var/lib/print-inspector/@NAME@.
