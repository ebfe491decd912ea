/// <reference path="hrrs.d.ts" />
// Makes a copy of each GET for every test tenant.

/** @type {HrrsEdit} */
function edit(record) {
  if (record.method !== "GET") return record;
  return ["red", "green"].map(tenant => {
    const copy = record.clone();
    copy.id += "-" + tenant;
    copy.headers.set("X-Tenant", tenant);
    return copy;
  });
}
