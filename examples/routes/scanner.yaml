# Barcode scanners send STX, the code, and CR in a datagram. Each gets an answer, and each scan is archived.
control: 127.0.0.1:28021
routes:
  scanner:
    input: udp://127.0.0.1:3333
    telegram: stx1#start,nsep#barcode,sep1#end
    script: acknowledge.js
    send-fields: start,reply,end
    output: [reply://, route://archive]
  archive:
    output: scans-%Y%m%d.csv.gz
