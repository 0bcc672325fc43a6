# A cluster of three nodes. Set the image, the brokers and the topics below, and first create the
# Secret `accrete` with these keys:
#
#   tls.crt, tls.key  A certificate for `accrete` and *.accrete-nodes.NAMESPACE.svc
#   ca.crt            Its authority
#   access.json       The callers and their rights
#   cluster.secret    By which the nodes know each other: openssl rand -hex 32
#   kafka.conf        librdkafka's settings. It may be empty.
apiVersion: v1
kind: ConfigMap
metadata:
  name: accrete
data:
  accrete.conf: |
    store = /var/lib/accrete/store
    listen = 0.0.0.0:7017
    http = 0.0.0.0:7080
    metrics = 0.0.0.0:9464
    metrics-public = true
    tls-cert = /etc/accrete-secret/tls.crt
    tls-key = /etc/accrete-secret/tls.key
    access = /etc/accrete-secret/access.json
    kafka-brokers = kafka:9092
    kafka-topics = policies,investments
    kafka-config = /etc/accrete-secret/kafka.conf
    cluster = ledger
    cluster-tls-ca = /etc/accrete-secret/ca.crt
    cluster-secret-file = /etc/accrete-secret/cluster.secret
---
# For clients. Any node takes a call for any book.
apiVersion: v1
kind: Service
metadata:
  name: accrete
spec:
  selector:
    app.kubernetes.io/name: accrete
  ports:
    - {name: grpc, port: 7017, targetPort: grpc}
    - {name: https, port: 7080, targetPort: https}
---
# For the nodes themselves, and for Prometheus.
apiVersion: v1
kind: Service
metadata:
  name: accrete-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: accrete
  ports:
    - {name: grpc, port: 7017, targetPort: grpc}
    - {name: metrics, port: 9464, targetPort: metrics}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: accrete
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: accrete
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: accrete
spec:
  serviceName: accrete-nodes
  replicas: 3
  podManagementPolicy: Parallel
  minReadySeconds: 30
  selector:
    matchLabels:
      app.kubernetes.io/name: accrete
  template:
    metadata:
      labels:
        app.kubernetes.io/name: accrete
    spec:
      automountServiceAccountToken: false
      # The service's own variables would start with ACCRETE_, as the settings do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: accrete
      containers:
        - name: accrete
          image: accrete:0.2.0
          args: [serve, --config, /etc/accrete/accrete.conf]
          env:
            - name: POD
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - name: ACCRETE_ADVERTISE
              value: $(POD).accrete-nodes.$(NAMESPACE).svc:7017
          ports:
            - {name: grpc, containerPort: 7017}
            - {name: https, containerPort: 7080}
            - {name: metrics, containerPort: 9464}
          # Kubernetes' gRPC probe has no TLS. A node that lacks Kafka is not restarted for it.
          # A new one has an hour to copy a snapshot.
          startupProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 5
            failureThreshold: 720
          readinessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            periodSeconds: 20
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: store, mountPath: /var/lib/accrete}
            - {name: settings, mountPath: /etc/accrete, readOnly: true}
            - {name: secret, mountPath: /etc/accrete-secret, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: settings
          configMap: {name: accrete}
        - name: secret
          secret: {secretName: accrete, defaultMode: 288}  # 0440
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
