/// <reference path="hrrs.d.ts" />
// Keeps what was slow, or answered 200 with an error inside, and drops the responses.

/** @type {HrrsEdit} */
function edit(record) {
  const response = record.response;
  if (!(response?.durationMillis > 1000 || response?.json?.errors)) return null;
  record.response = null;
  return record;
}
