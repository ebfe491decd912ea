// Drops probes, and takes tracking headers and passwords out of the rest.
const { ImmutableHttpRequestPayload } = com.vlkan.hrrs.api;

function transform(record) {
  if (record.getMethod() == "OPTIONS") return null;

  const headers = [...record.getHeaders()].filter(header => !/^x-tracking-/i.test(header.getName()));
  const clean = record.toBuilder().setHeaders(headers);

  if (record.getUri().startsWith("/login")) {
    const form = new java.lang.String(record.getPayload().getBytes(), "UTF-8");
    const safe = form.replace(/(^|&)password=[^&]*/g, "$1password=test");
    clean.setPayload(ImmutableHttpRequestPayload.newBuilder().setBytes(safe.getBytes("UTF-8")).build());
  }
  return clean.build();
}
