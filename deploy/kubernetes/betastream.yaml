# First: kubectl create secret generic betastream --from-literal=token=... , and set the image and the brokers.
apiVersion: v1
kind: ConfigMap
metadata: {name: betastream}
data:
  model.yaml: |
    name: elasticity
    series: shop
    time: {field: day, step: 1d}
    formula: log(units) ~ log(price) + promotion
  kafka.properties: |
    bootstrap.servers=kafka:9092
    # Another pod keeps a warm copy of each partition's state.
    num.standby.replicas=1
---
apiVersion: v1
kind: Service
metadata: {name: betastream}
spec:
  clusterIP: None
  selector: {app: betastream}
  ports: [{name: http, port: 8080}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {name: betastream}
spec:
  maxUnavailable: 1
  selector: {matchLabels: {app: betastream}}
---
# Each pod's volume holds its state and its identity in the consumer group.
apiVersion: apps/v1
kind: StatefulSet
metadata: {name: betastream}
spec:
  serviceName: betastream
  replicas: 2
  podManagementPolicy: Parallel
  selector: {matchLabels: {app: betastream}}
  template:
    metadata:
      labels: {app: betastream}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45
      securityContext: {runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, fsGroup: 10001, seccompProfile: {type: RuntimeDefault}}
      topologySpreadConstraints:
        - {maxSkew: 1, topologyKey: kubernetes.io/hostname, whenUnsatisfiable: ScheduleAnyway, labelSelector: {matchLabels: {app: betastream}}}
      containers:
        - name: betastream
          image: betastream
          imagePullPolicy: IfNotPresent
          args: [run, /config/model.yaml, --kafka-config, /config/kafka.properties, --data-dir, /data, --http-host, 0.0.0.0]
          env:
            - {name: BETASTREAM_TOKEN, valueFrom: {secretKeyRef: {name: betastream, key: token}}}
          ports: [{name: http, containerPort: 8080}]
          startupProbe: {httpGet: {path: /health/live, port: http}, periodSeconds: 5, failureThreshold: 24}
          livenessProbe: {httpGet: {path: /health/live, port: http}, periodSeconds: 10, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /health/ready, port: http}, periodSeconds: 5, timeoutSeconds: 5}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: config, mountPath: /config, readOnly: true}
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: config, configMap: {name: betastream}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 10Gi}}
