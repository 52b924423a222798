global: {scrape_interval: 15s, evaluation_interval: 15s}
rule_files: [rules.yaml]
alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]
scrape_configs:
  - job_name: betastream
    static_configs:
      - targets: ["betastream:8080"]
