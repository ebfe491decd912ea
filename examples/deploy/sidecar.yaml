# Records a service through the proxy. Replace both images with your own.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: shop
spec:
  selector:
    matchLabels: {app: shop}
  template:
    metadata:
      labels: {app: shop}
    spec:
      initContainers:
        - name: hrrs
          image: hrrs
          restartPolicy: Always
          args:
            - proxy
            - --listen=0.0.0.0:8000
            - --target=http://127.0.0.1:8080
            - --outputUri=/records/traffic.csv.gz
            - --redact=credentials,pii
            - --rotate-size=50m
            - --max-total-size=900m
          env:
            - name: HRRS_REDACT_KEY
              valueFrom:
                secretKeyRef: {name: hrrs, key: redact-key}
          startupProbe:
            tcpSocket: {port: 8000}
            periodSeconds: 1
            failureThreshold: 60
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 512Mi}
          volumeMounts:
            - {name: records, mountPath: /records}
      containers:
        - name: shop
          image: shop
          readinessProbe:
            tcpSocket: {port: 8080}
      volumes:
        - name: records
          emptyDir: {sizeLimit: 1Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: shop
spec:
  selector: {app: shop}
  ports:
    - {port: 80, targetPort: 8000}
