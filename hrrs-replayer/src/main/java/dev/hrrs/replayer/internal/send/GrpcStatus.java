package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;

/** gRPC answers 200 to everything, and tells the outcome in a trailer. */
public final class GrpcStatus {
  /** The HTTP status that stands for each gRPC code, from OK to UNAUTHENTICATED. */
  private static final int[] STATUSES = {
    200, 499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401
  };

  private GrpcStatus() {}

  /** The response's status, or the one that stands for its gRPC error. */
  public static int status(RecordedResponse response) {
    String code = response.trailers().first("grpc-status");
    code =
        code == null && HttpSyntax.isGrpc(response.headers())
            ? response.headers().first("grpc-status")
            : code;
    if (code == null || response.status() != 200) {
      return response.status();
    }
    return code.matches("\\d|1[0-6]") ? STATUSES[Integer.parseInt(code)] : 500;
  }
}
