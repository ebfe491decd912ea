package dev.hrrs.streams.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The two ways into whatever controls HRRS over HTTP: a token, or a direct call from the same
 * machine.
 */
public final class ControlAccess {
  private static final Pattern FORWARDING_HEADER =
      Pattern.compile(
          "(?i)forwarded.*|x-.*forwarded.*|via|x-real-ip|.*client-ip|cf-connecting-ip|x-envoy-.*");

  private ControlAccess() {}

  public static boolean bearsToken(@Nullable String authorization, String token) {
    return authorization != null
        && authorization.regionMatches(true, 0, "Bearer ", 0, 7)
        && MessageDigest.isEqual(
            authorization.substring(7).strip().getBytes(UTF_8), token.getBytes(UTF_8));
  }

  /** Whether a header of this name shows that a proxy passed the request on. */
  public static boolean showsForwarding(String header) {
    return FORWARDING_HEADER.matcher(header).matches();
  }
}
