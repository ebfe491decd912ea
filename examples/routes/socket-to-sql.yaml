# A program writes lines such as "oven 2";215.5 to a UNIX socket, and each becomes a row of
#   create table readings (taken_at timestamptz, sensor text, celsius numeric, fahrenheit numeric)
routes:
  readings:
    input: unix:///run/hrrs/readings.sock
    telegram: str#sensor,sep1,fixp#celsius,sep1
    resync: true
    process: python3 fahrenheit.py
    output: jdbc:postgresql://127.0.0.1:5432/plant?user=app&password=env:DB_PASSWORD
    table: readings
    columns: timestamp->taken_at,sensor,celsius,fahrenheit
