# Asks a Modbus TCP device for two holding registers each second, and keeps the answers.
routes:
  poll:
    command: replay
    input: timer://?every=1s
    script: modbus-request.js
    target: raw-tcp://127.0.0.1:502
    framing: length:be2@4
    timeout: 1s
    telegram: >
      be2#transaction,be2,be2,be1#unit,be1#function,
      IF({function} == 3) be1,be2s#temperature,be2#pressure;
      ELSE be1#exception;
    output: registers.jsonl
