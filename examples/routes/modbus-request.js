let transaction = 0;

// Function 3, to unit 1: read two holding registers from address 0.
function edit(record) {
  transaction = (transaction + 1) & 0xffff;
  record.bytes = [transaction >> 8, transaction & 0xff, 0, 0, 0, 6, 1, 3, 0, 0, 0, 2];
  return record;
}
