# Three nodes and one broker, for trying a cluster out. It has no TLS and no authentication, so its
# ports are on loopback alone.
#
#   docker compose -f deploy/compose.yaml up --build
#   accrete ingest --server 127.0.0.1:7017 examples/insurer.jsonl
x-settings: &settings
  ACCRETE_LISTEN: 0.0.0.0:7017
  ACCRETE_METRICS: 0.0.0.0:9464
  ACCRETE_INSECURE: "true"
  ACCRETE_CLUSTER: ledger
  ACCRETE_KAFKA_BROKERS: kafka:9092
  ACCRETE_KAFKA_TOPICS: policies,investments

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  stop_grace_period: 2m
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    test: [CMD, accrete, status, --server, "127.0.0.1:7017"]
    timeout: 40s
  depends_on:
    topics:
      condition: service_completed_successfully

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: NODES
      KAFKA_LISTENERS: NODES://:9092,CONTROLLER://:9093,HOST://:9094
      KAFKA_ADVERTISED_LISTENERS: NODES://kafka:9092,HOST://127.0.0.1:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: NODES:PLAINTEXT,CONTROLLER:PLAINTEXT,HOST:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    ports: ["127.0.0.1:9094:9094"]
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 10s
      retries: 12

  topics:
    image: apache/kafka:4.1.1
    entrypoint: [sh, -ec]
    command:
      - |
        for topic in policies investments; do
          /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:9092 \
            --create --if-not-exists --partitions 12 --topic "$$topic"
        done
    depends_on:
      kafka:
        condition: service_healthy

  node-1:
    <<: *node
    environment:
      <<: *settings
      ACCRETE_ADVERTISE: node-1:7017
    ports: ["127.0.0.1:7017:7017"]
    volumes: ["node-1:/var/lib/accrete"]

  node-2:
    <<: *node
    environment:
      <<: *settings
      ACCRETE_ADVERTISE: node-2:7017
    ports: ["127.0.0.1:7018:7017"]
    volumes: ["node-2:/var/lib/accrete"]

  node-3:
    <<: *node
    environment:
      <<: *settings
      ACCRETE_ADVERTISE: node-3:7017
    ports: ["127.0.0.1:7019:7017"]
    volumes: ["node-3:/var/lib/accrete"]

volumes:
  kafka:
  node-1:
  node-2:
  node-3:
