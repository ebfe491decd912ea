# Hosts publish such as 0.52,86400"web-1" and each message becomes a point.
routes:
  load:
    input: mqtt://127.0.0.1:1883
    topic: hosts/+/load
    telegram: fixp#loadavg,sep1,ustr#uptime,str#hostname
    output: influx://127.0.0.1:8086/metrics
    measurement: stats
    tags: hostname
    columns: uptime,loadavg->load
