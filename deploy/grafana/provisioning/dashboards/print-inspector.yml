apiVersion: 1
providers:
  - name: print-inspector
    folder: Print inspector
    type: file
    options:
      path: /etc/grafana/dashboards
