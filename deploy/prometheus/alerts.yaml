# Scrape each cluster, or lone node, as a job whose name starts with "accrete".
groups:
  - name: accrete
    rules:
      - alert: AccreteNodeDown
        expr: up{job=~"accrete.*"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer"
          runbook: "docs/operations.md#a-lost-node"

      - alert: AccretePartitionWithoutOwner
        expr: max by (job, partition) (accrete_partition_owned) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No node writes partition {{ $labels.partition }}"
          runbook: "docs/operations.md#a-lost-node"

      - alert: AccreteFeedStuck
        expr: >-
          sum by (job, topic) (accrete_kafka_lag_messages) > 0
          and sum by (job, topic) (rate(accrete_kafka_messages_total[5m])) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Topic {{ $labels.topic }} has messages, and none is being stored"
          runbook: "docs/operations.md#a-stuck-feed"

      - alert: AccreteFeedSilent
        expr: time() - accrete_kafka_last_answer_timestamp_seconds > 120
        labels: {severity: critical}
        annotations:
          summary: "Topic {{ $labels.topic }} does not answer {{ $labels.instance }}"
          runbook: "docs/operations.md#a-stuck-feed"

      - alert: AccreteFeedStopped
        expr: max by (job, topic, partition) (accrete_kafka_feed_stopped) > 0
        labels: {severity: critical}
        annotations:
          summary: "Topic {{ $labels.topic }} partition {{ $labels.partition }} may have lost events"
          runbook: "docs/kafka.md#lost-messages"

      - alert: AccreteOutboxStuck
        expr: time() - accrete_kafka_last_published_timestamp_seconds > 600
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot publish to {{ $labels.topic }}"
          runbook: "docs/operations.md#a-stuck-feed"

      - alert: AccreteStandbyBehind
        expr: sum by (job, instance) (accrete_standby_lag_messages) > 1000
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is too far behind to take over at once"
          runbook: "docs/cluster.md#standby-and-snapshots"

      - alert: AccreteFeedBehind
        expr: sum by (job, topic) (accrete_kafka_lag_messages) > 1000000
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Topic {{ $labels.topic }} is over a million messages behind"
          runbook: "docs/operations.md#sizing"

      - alert: AccreteDeadLetters
        expr: sum by (job, topic) (increase(accrete_dead_letters_total[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Messages of topic {{ $labels.topic }} were refused"
          runbook: "docs/kafka.md#dead-letters"

      - alert: AccreteEventsPending
        expr: max by (job, book) (accrete_pending_events) > 0
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "Book {{ $labels.book }} has had events pending for six hours"
          runbook: "docs/operations.md#a-stuck-feed"

      - alert: AccreteWriterSaturated
        expr: rate(accrete_commit_seconds_sum[5m]) > 0.9
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The writer of {{ $labels.instance }} is never idle"
          runbook: "docs/operations.md#sizing"

      - alert: AccreteStoreDamaged
        expr: >-
          accrete_grpc_calls_total{code="DATA_LOSS"} > 0
          or accrete_http_requests_total{code="data_loss"} > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has found damage in its store"
          runbook: "docs/operations.md#backup-and-restore"
