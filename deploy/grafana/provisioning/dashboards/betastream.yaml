apiVersion: 1
providers:
  - {name: Betastream, type: file, options: {path: /dashboards}}
