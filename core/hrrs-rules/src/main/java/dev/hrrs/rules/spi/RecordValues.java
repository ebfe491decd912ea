package dev.hrrs.rules.spi;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and sets single values of a record. */
public final class RecordValues {
  private static final Pattern REMOVAL =
      Pattern.compile("(?i);\\s*(max-age\\s*=\\s*(0|-\\d+)\\s*(;|$)|expires=[^;]*19[67]\\d )");
  private static final Pattern SCHEME =
      Pattern.compile("^[A-Za-z]{1,20}(\\d?-[A-Za-z0-9-]{1,24}|\\d)? ");

  private RecordValues() {}

  /** A parameter of the query, or else of the form. */
  public static @Nullable String parameter(HttpRequestRecord record, String name) {
    BodyKind body = BodyKind.of(record.headers().first("Content-Type"));
    boolean form = body == BodyKind.FORM || body == BodyKind.MULTIPART;
    HttpRequestRecord read =
        form ? record : record.toBuilder().headers(Headers.EMPTY).payload(Payload.EMPTY).build();
    for (ContentNode node : MessageTree.of(read).nodes()) {
      ContentNode parent = node.parent();
      if (node.kind() == ContentNode.Kind.PARAMETER
          && node.name().equals(name)
          && !node.text().isEmpty()
          && parent != null
          && (parent.kind() == ContentNode.Kind.TARGET || parent.kind() == ContentNode.Kind.BODY)) {
        return node.text();
      }
    }
    return null;
  }

  /** The value of the first cookie with a wanted name that these headers send or set. */
  public static @Nullable String cookie(Iterable<Header> headers, Predicate<String> wanted) {
    for (Header header : headers) {
      List<CookieSyntax.Cookie> cookies =
          header.is("Cookie")
              ? CookieSyntax.inCookie(header.value())
              : header.is("Set-Cookie") ? CookieSyntax.inSetCookie(header.value()) : List.of();
      for (CookieSyntax.Cookie cookie : cookies) {
        if (!cookie.value().isEmpty() && wanted.test(cookie.name())) {
          return cookie.value();
        }
      }
    }
    return null;
  }

  /** An {@code Authorization} header's value after its scheme. */
  public static String withoutScheme(String authorization) {
    return SCHEME.matcher(authorization).replaceFirst("");
  }

  public static @Nullable String sessionToken(Headers headers) {
    for (Header header : headers) {
      String token =
          header.is("Authorization")
              ? withoutScheme(header.value())
              : cookie(List.of(header), name -> FieldName.of(name).token());
      if (token != null && !token.isEmpty()) {
        return token;
      }
    }
    return null;
  }

  /** The session cookie that the response sets, or else the token that the request carries. */
  public static @Nullable String sessionToken(HttpRequestRecord record) {
    String given = sessionToken(issuingHeaders(record));
    return given != null ? given : sessionToken(record.headers());
  }

  /**
   * The response's headers, less those of a logout, which sets a cookie that is dead on arrival.
   */
  public static Headers issuingHeaders(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    return response == null
        ? Headers.EMPTY
        : Headers.of(
            response.headers().asList().stream()
                .filter(
                    header -> !(header.is("Set-Cookie") && REMOVAL.matcher(header.value()).find()))
                .toList());
  }

  /**
   * A group that was made from the old path is made again, since it would keep what the change took
   * out.
   */
  public static HttpRequestRecord withUri(HttpRequestRecord record, String uri) {
    String target = uri.isEmpty() ? "/" : uri;
    return record.toBuilder()
        .uri(target)
        .group(
            record.group().equals(HttpSyntax.defaultGroup(record.uri()))
                ? HttpSyntax.defaultGroup(target)
                : record.group())
        .build();
  }
}
