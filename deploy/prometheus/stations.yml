# One entry for each station. Prometheus notices when this file is saved.
# The name is given here, and not by the station, so that a dead station still has one.
- targets: ["127.0.0.1:9810"]
  labels: {station: line-1}
