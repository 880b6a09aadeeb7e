# No hardware: a simulated line, with the log as the only output.
#   inspector run config/simulated.yaml
station: trial
job: jobs/yoghurt.yaml
camera: {kind: simulated, rate_hz: 2}
data_dir: ../data/trial
