# promtool test rules alerts_test.yaml
# Each alert is silent in the ninth minute, and fires later.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: 'up{job="accrete",instance="a"}'
        values: 1x9 0x20
    alert_rule_test:
      - {alertname: AccreteNodeDown, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteNodeDown
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, instance: a}
            exp_annotations:
              summary: a does not answer
              runbook: "docs/operations.md#a-lost-node"
  - interval: 1m
    input_series:
      - series: 'accrete_partition_owned{job="accrete",instance="a",partition="3"}'
        values: 1x9 0x20
      - series: 'accrete_partition_owned{job="accrete",instance="b",partition="3"}'
        values: 0x30
    alert_rule_test:
      - {alertname: AccretePartitionWithoutOwner, eval_time: 9m, exp_alerts: []}
      - alertname: AccretePartitionWithoutOwner
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, partition: "3"}
            exp_annotations:
              summary: No node writes partition 3
              runbook: "docs/operations.md#a-lost-node"
  - interval: 1m
    input_series:
      - series: 'accrete_kafka_lag_messages{job="accrete",topic="t",partition="0"}'
        values: 5x30
      - series: 'accrete_kafka_messages_total{job="accrete",topic="t"}'
        values: 0+10x9 90x20
    alert_rule_test:
      - {alertname: AccreteFeedStuck, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteFeedStuck
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, topic: t}
            exp_annotations:
              summary: Topic t has messages, and none is being stored
              runbook: "docs/operations.md#a-stuck-feed"
  - interval: 1m
    input_series:
      - series: 'accrete_kafka_lag_messages{job="accrete",topic="t",partition="0"}'
        values: 5x9 2000000x20
    alert_rule_test:
      - {alertname: AccreteFeedBehind, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteFeedBehind
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, topic: t}
            exp_annotations:
              summary: Topic t is over a million messages behind
              runbook: "docs/operations.md#sizing"
  - interval: 1m
    input_series:
      - series: 'accrete_dead_letters_total{job="accrete",topic="t"}'
        values: 0x9 1x20
    alert_rule_test:
      - {alertname: AccreteDeadLetters, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteDeadLetters
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, topic: t}
            exp_annotations:
              summary: Messages of topic t were refused
              runbook: "docs/kafka.md#dead-letters"
  - interval: 1m
    input_series:
      - series: 'accrete_pending_events{job="accrete",book="b"}'
        values: 2x400
    alert_rule_test:
      - {alertname: AccreteEventsPending, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteEventsPending
        eval_time: 370m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, book: b}
            exp_annotations:
              summary: Book b has had events pending for six hours
              runbook: "docs/operations.md#a-stuck-feed"
  - interval: 1m
    input_series:
      - series: 'accrete_commit_seconds_sum{job="accrete",instance="a"}'
        values: 0+6x5 30+59x30
    alert_rule_test:
      - {alertname: AccreteWriterSaturated, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteWriterSaturated
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, instance: a}
            exp_annotations:
              summary: The writer of a is never idle
              runbook: "docs/operations.md#sizing"
  - interval: 1m
    input_series:
      - series: 'accrete_grpc_calls_total{job="accrete",instance="a",method="GetBalances",code="DATA_LOSS"}'
        values: _x10 1x20
      - series: 'accrete_http_requests_total{job="accrete",instance="b",code="data_loss"}'
        values: _x10 1x20
    alert_rule_test:
      - {alertname: AccreteStoreDamaged, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteStoreDamaged
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, instance: a, method: GetBalances, code: DATA_LOSS}
            exp_annotations:
              summary: a has found damage in its store
              runbook: "docs/operations.md#backup-and-restore"
          - exp_labels: {severity: critical, job: accrete, instance: b, code: data_loss}
            exp_annotations:
              summary: b has found damage in its store
              runbook: "docs/operations.md#backup-and-restore"
  - interval: 1m
    input_series:
      - series: 'accrete_kafka_last_answer_timestamp_seconds{job="accrete",instance="a",topic="t"}'
        values: 0+60x9 540x20
    alert_rule_test:
      - {alertname: AccreteFeedSilent, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteFeedSilent
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, instance: a, topic: t}
            exp_annotations:
              summary: Topic t does not answer a
              runbook: "docs/operations.md#a-stuck-feed"
  - interval: 1m
    input_series:
      - series: 'accrete_kafka_feed_stopped{job="accrete",instance="a",topic="t",partition="3"}'
        values: 0x9 1x20
    alert_rule_test:
      - {alertname: AccreteFeedStopped, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteFeedStopped
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: critical, job: accrete, topic: t, partition: "3"}
            exp_annotations:
              summary: Topic t partition 3 may have lost events
              runbook: "docs/kafka.md#lost-messages"
  - interval: 1m
    input_series:
      - series: 'accrete_kafka_last_published_timestamp_seconds{job="accrete",instance="a",topic="t"}'
        values: 0+60x9 540x20
    alert_rule_test:
      - {alertname: AccreteOutboxStuck, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteOutboxStuck
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, instance: a, topic: t}
            exp_annotations:
              summary: a cannot publish to t
              runbook: "docs/operations.md#a-stuck-feed"
  - interval: 1m
    input_series:
      - series: 'accrete_standby_lag_messages{job="accrete",instance="a",partition="3"}'
        values: 2x9 5000x20
    alert_rule_test:
      - {alertname: AccreteStandbyBehind, eval_time: 9m, exp_alerts: []}
      - alertname: AccreteStandbyBehind
        eval_time: 29m
        exp_alerts:
          - exp_labels: {severity: warning, job: accrete, instance: a}
            exp_annotations:
              summary: a is too far behind to take over at once
              runbook: "docs/cluster.md#standby-and-snapshots"
