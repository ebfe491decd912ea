# Three instances serve each request, and the client gets an answer only if they agree.
# Each instance calls the payment service through port 9000, where the three charges become one.
# The guard asks the first baseline before the others. So its call waits out the merge-timeout, is reported as
# unmatched, and is sent; the others then get the stored answer, if they come within five times that timeout.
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
    merge-timeout: 1s
    target: 127.0.0.1:9090
