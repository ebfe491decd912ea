"""A script for --process. It reads one record a line, and prints one line for each:
the record, an array of records, or null to drop it."""

import json
import sys

for line in sys.stdin.buffer:
    record = json.loads(line)
    celsius = record["fields"]["celsius"]
    if celsius < -273.15:  # A sensor with a broken wire.
        record = None
    else:
        record["fields"]["fahrenheit"] = round(celsius * 9 / 5 + 32, 2)
    print(json.dumps(record), flush=True)
