// A script lives as long as its route, so it can remember the last code of each scanner.
const lastCodes = new Map();

function edit(record) {
  const repeated = lastCodes.get(record.client) === record.fields.barcode;
  lastCodes.set(record.client, record.fields.barcode);
  record.fields.reply = repeated ? "AGAIN" : "OK";
  return record;
}
