package dev.hrrs.interop.internal.accesslog;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Logs with a JSON object to a line: those of Caddy, Traefik and CloudFront, and of nginx and Envoy
 * by their usual names.
 */
final class JsonLog {

  private static final JsonFactory LENIENT =
      Json.FACTORY
          .rebuild()
          .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
          .enable(JsonReadFeature.ALLOW_LEADING_ZEROS_FOR_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  /** Each row is a variable, and then the names that logs give it, the most telling first. */
  private static final List<List<String>> NAMES =
      Stream.of(
              "request request request_line http_request",
              "request_method request_method method http_method requestmethod verb",
              "request_uri request_uri requestpath x_envoy_origin_path x_envoy_original_path"
                  + " original_path",
              "url request_url requesturl url uri request_path path document_uri",
              "args args query_string request_query querystring query",
              "server_protocol server_protocol protocol request_protocol request_proto proto"
                  + " requestprotocol http_version",
              "scheme scheme request_scheme requestscheme",
              "host http_host authority requestaddr requesthost request_host host vhost domain"
                  + " server_name",
              "remote_addr client_ip clientip clienthost remote_addr remote_ip remoteip"
                  + " remote_address downstream_remote_address"
                  + " downstream_remote_address_without_port client ip",
              "status status response_code status_code response_status http_status downstreamstatus"
                  + " statuscode",
              "request_body request_body req_body requestbody body",
              "body_length bytes_received bytes_read requestcontentsize",
              "body_bytes_sent body_bytes_sent downstreamcontentsize size response_size",
              "request_time request_time",
              "start_time start_time startutc startlocal",
              "msec msec ts",
              "time time_iso8601 timestamp time_local time datetime date",
              "http_content_type content_type request_content_type",
              "http_content_length content_length request_content_length",
              "http_x_forwarded_for x_forwarded_for x_forward_for forwarded_for xff",
              "http_referer referer referrer http_referrer",
              "http_user_agent user_agent useragent agent ua",
              "http_cookie cookie cookies",
              "http_authorization authorization")
          .map(row -> List.of(row.split(" ", -1)))
          .toList();

  private static final Set<String> KNOWN =
      NAMES.stream().flatMap(row -> row.stream().skip(1)).collect(Collectors.toUnmodifiableSet());
  private static final Pattern SEPARATORS = Pattern.compile("[^a-z0-9]+");
  private static final Pattern TRAEFIK_HEADER =
      Pattern.compile("(request|downstream)_(\\p{Upper}.*)");
  private static final Pattern TIME_WITH_UNIT =
      Pattern.compile("([\\d.]+)(ns|us|\u00c2\u00b5s|ms|s)");

  private final Map<String, String> fields = new LinkedHashMap<>();
  private final LogEntry entry = new LogEntry();
  private boolean fromCaddy;

  private JsonLog() {}

  static JsonObject parseObject(String line) {
    try (JsonParser parser = LENIENT.createParser(ByteStrings.toJson(line))) {
      parser.nextToken();
      if (JsonObject.read(parser) instanceof JsonObject object && parser.nextToken() == null) {
        return object;
      }
      throw new IllegalArgumentException("it is not one JSON object");
    } catch (IOException invalid) {
      throw new IllegalArgumentException(
          "the line is cut short or is not JSON; write one object to a line, as jq -c does",
          invalid);
    }
  }

  static boolean knows(String name) {
    return KNOWN.contains(normalize(name)) || name.startsWith("http_");
  }

  static LogEntry parse(JsonObject line) {
    if (line.get("logger") instanceof String logger
        && logger.startsWith("http.")
        && !logger.startsWith("http.log.access")) {
      throw new NoRequestException("Caddy's " + Text.quote(logger) + " is not its access log");
    }
    if (line.has("cs-method")) {
      Map<String, String> fields = new LinkedHashMap<>();
      line.names().forEach(name -> fields.put(name, String.valueOf(line.get(name))));
      return W3cLog.toEntry(fields, false);
    }
    JsonLog log = new JsonLog();
    log.fromCaddy =
        line.has("resp_headers")
            || line.has("bytes_read")
            || String.valueOf(line.get("logger")).startsWith("http.log.");
    log.collect(line, "");
    LogEntry entry = log.toEntry();
    if (!entry.has("request")
        && !(entry.has("request_method") && (entry.has("uri") || entry.has("request_uri")))) {
      String lack =
          "the JSON names no "
              + (entry.has("request_method") ? "path" : "method")
              + " of a request; its fields are "
              + Text.quote(String.join(", ", line.names()))
              + ". For other names, give --log-format";
      throw entry.has("request_method") || entry.has("uri") || entry.has("request_uri")
          ? new IllegalArgumentException(lack)
          : new NoRequestException(lack);
    }
    return entry;
  }

  private static String normalize(String name) {
    String words = SEPARATORS.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("_");
    return words.startsWith("_") ? words.substring(1) : words;
  }

  /** A nested field keeps its own name, unless it tells of a response or of another server. */
  private void collect(JsonObject object, String prefix) {
    List<String> nested = new ArrayList<>();
    for (String key : object.names()) {
      Object value = requireNonNull(object.get(key));
      Matcher header = TRAEFIK_HEADER.matcher(key);
      if (value instanceof JsonObject) {
        nested.add(key);
      } else if (header.matches() && object.has("RequestMethod")) {
        addHeader(header.group(1).equals("request"), header.group(2), value);
      } else if (value instanceof List<?> items
          && normalize(key).matches("(request_|req_)?headers")) {
        items.forEach(this::addListedHeader);
      } else if (!(value instanceof List)) {
        String text =
            value instanceof BigDecimal number && Math.abs(number.scale()) < 40
                ? number.toPlainString()
                : value.toString();
        fields.putIfAbsent(prefix + normalize(key), text);
      }
    }
    for (String key : nested) {
      collectNested(prefix + normalize(key), object.object(key));
    }
  }

  private void collectNested(String name, JsonObject object) {
    switch (name) {
      case "headers", "request_headers", "req_headers" ->
          object.names().forEach(header -> addHeader(true, header, object.get(header)));
      case "response_headers", "resp_headers" ->
          object.names().forEach(header -> addHeader(false, header, object.get(header)));
      case "body", "request_body" -> fields.putIfAbsent(name, Json.value(object));
      case "tls" -> fields.putIfAbsent("scheme", "https");
      case "response", "res", "resp" -> collect(object, "response_");
      case "request", "req", "http", "httprequest", "fields", "client", "nginx", "access" ->
          collect(object, "");
      default -> collect(object, name + "_");
    }
  }

  private void addListedHeader(@Nullable Object item) {
    if (item instanceof JsonObject header && header.has("name") && header.has("value")) {
      addHeader(true, String.valueOf(header.get("name")), header.get("value"));
    } else if (item instanceof List<?> pair && pair.size() == 2) {
      addHeader(true, String.valueOf(pair.get(0)), pair.get(1));
    } else if (item instanceof String field && field.indexOf(':') > 0) {
      addHeader(true, field.split(":", 2)[0], field.split(":", 2)[1].strip());
    } else {
      throw new IllegalArgumentException("an item of its headers has no name and value");
    }
  }

  private void addHeader(boolean ofRequest, String name, @Nullable Object values) {
    for (Object value : values instanceof List<?> list ? list : Collections.singleton(values)) {
      if (ofRequest) {
        entry.addRequestHeader(name, String.valueOf(value));
      } else {
        entry.addResponseHeader(name, String.valueOf(value));
      }
    }
  }

  private LogEntry toEntry() {
    boolean fromEnvoy =
        !fields.containsKey("request_time")
            && (fields.containsKey("response_code") || fields.containsKey("response_flags"));
    for (List<String> row : NAMES) {
      for (String name : row.subList(1, row.size())) {
        String value = fields.get(name);
        if (value != null) {
          put(row.get(0), value, fromEnvoy);
        }
      }
    }
    fields.forEach(
        (name, value) -> {
          if (!KNOWN.contains(name) && name.matches("(sent_)?http_.+")) {
            entry.put(name, value);
          }
        });
    if (fromEnvoy) {
      entry.put("body_bytes_sent", fields.get("bytes_sent"));
    }
    putDuration(fromEnvoy);
    // A field named uri often holds $request_uri, which would end with the query.
    String args = fields.getOrDefault("args", "").replaceFirst("^-$", "");
    String path = fields.getOrDefault("uri", "");
    return path.startsWith("/") && !args.isEmpty() && !path.endsWith("?" + args)
        ? entry.markPathDecoded()
        : entry;
  }

  private void put(String variable, String value, boolean fromEnvoy) {
    switch (variable) {
      case "url" -> entry.putUrl(value);
      case "time" -> entry.put(fromEnvoy ? LogEntry.START_TIME : LogEntry.END_TIME, value);
      // Caddy counts what its handler read, which may be none of a body.
      case "body_length" -> entry.put(variable, value.equals("0") && fromCaddy ? null : value);
      default -> entry.put(variable, value);
    }
  }

  /** Each server has its own unit under this name. */
  private void putDuration(boolean fromEnvoy) {
    String amount = fields.getOrDefault("duration", "");
    Matcher withUnit = TIME_WITH_UNIT.matcher(amount);
    if (withUnit.matches()) {
      entry.putDuration(
          withUnit.group(1),
          switch (withUnit.group(2)) {
            case "s" -> TimeUnit.SECONDS;
            case "ms" -> TimeUnit.MILLISECONDS;
            case "ns" -> TimeUnit.NANOSECONDS;
            default -> TimeUnit.MICROSECONDS;
          });
    } else if (fields.containsKey("requestmethod")) {
      entry.putDuration(amount, TimeUnit.NANOSECONDS);
    } else if (fromEnvoy) {
      entry.putDuration(amount, TimeUnit.MILLISECONDS);
    } else if (fromCaddy) {
      entry.putDuration(amount, TimeUnit.SECONDS);
    }
  }
}
