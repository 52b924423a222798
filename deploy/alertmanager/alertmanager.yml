# A model reaches this with notify: {alertmanager: "http://alertmanager:9093"}.
route:
  receiver: tickets
  # One message for an incident, however many series it has.
  group_by: [alertname, model, term]
  group_wait: 30s
  group_interval: 5m
  repeat_interval: 12h
  routes:
    # Single odd records are for the dashboard, and wake nobody.
    - matchers: [kind="outlier"]
      receiver: nobody
    - matchers: [kind=~"coefficient-change|level-breach|silence|trial"]
      receiver: on-call
    - matchers: [severity="page"]
      receiver: on-call

# While the service itself is in trouble, its series' silence is no news.
inhibit_rules:
  - source_matchers: [alertname=~"BetastreamKafkaOut|BetastreamStalled|BetastreamBehind"]
    target_matchers: [kind="silence"]
    equal: [model]

# Add your own integrations. In a chat message use the annotation summary, in which a series' name
# can neither mention anyone nor make a link; the label series is the name as it came.
receivers:
  - name: on-call
    # slack_configs:
    #   - api_url_file: /etc/alertmanager/slack-url
    #     title: '{{ .CommonLabels.model }}: {{ len .Alerts }} {{ .CommonLabels.kind }}'
    #     text: '{{ (index .Alerts 0).Annotations.summary }}'
  - name: tickets
  - name: nobody
