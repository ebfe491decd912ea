/// <reference path="hrrs.d.ts" />
// Moves requests to a new API, in which the field qty is called quantity.

/** @type {HrrsEdit} */
function edit(record) {
  record.uri = record.uri.replace(/^\/v1\//, "/v2/");
  record.headers.set("X-Replay", "1");
  if (record.json?.qty !== undefined) {
    record.json.quantity = record.json.qty;
    delete record.json.qty;
  }
  return record;
}
