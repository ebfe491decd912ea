// Drops probes and tracking headers, and gives every login the password "test".
// It is in the original's dialect. Cookies, tokens and responses stay; --redact covers those.
function transform(record) {
  if (record.getMethod() == "OPTIONS") return null;

  const headers = [...record.getHeaders()].filter(header => !/^x-tracking-/i.test(header.getName()));
  const clean = record.toBuilder().setHeaders(headers);

  if (record.getUri().startsWith("/login")) {
    const body = new java.lang.String(record.getPayload().getBytes(), "ISO-8859-1")
      .replace(/(^|&)password=[^&]*/g, "$1password=test")
      .replace(/(name="password"[^]*?\r\n\r\n)[^\r]*/g, "$1test");
    // toBuilder() keeps the mark on a body that was cut.
    clean.setPayload(record.getPayload().toBuilder().setBytes(body.getBytes("ISO-8859-1")).build());
  }
  return clean.build();
}
