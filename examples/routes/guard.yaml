# Three instances serve each request, and the client gets an answer only if they agree.
# Each instance calls the payment service through port 9000, where the three calls become one.
routes:
  guard:
    command: proxy
    listen: 8080
    baseline: [127.0.0.1:8081, 127.0.0.1:8082]
    candidate: 127.0.0.1:8083
    enforce: true
  payments:
    command: proxy
    listen: 9000
    merge: 3
    target: 127.0.0.1:9090
