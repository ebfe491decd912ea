package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.protobuf.ProtobufSchema;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.rules.spi.SafeRegex;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What redaction looks for. */
public final class RedactionTargets {
  enum Place {
    HEADER,
    COOKIE,
    PARAMETER
  }

  record Named(TrackedRule rule, Place place, String name) {
    /** A field that repeats may have brackets after its name. */
    boolean isCalled(String other) {
      return name.equalsIgnoreCase(other)
          || (other.endsWith("[]") && other.equalsIgnoreCase(name + "[]"));
    }
  }

  record AtPath(TrackedRule rule, JsonPath path) {}

  record Matching(TrackedRule rule, SafeRegex regex) {
    /** Of each match, or of its group named {@code secret}, as edits with no text. */
    List<Edit> rangesIn(String text) {
      return regex.run(
          text,
          matcher -> {
            boolean hasGroup = matcher.pattern().pattern().contains("(?<secret>");
            List<Edit> ranges = new ArrayList<>();
            while (matcher.find()) {
              boolean part = hasGroup && matcher.start("secret") >= 0;
              int start = part ? matcher.start("secret") : matcher.start();
              int end = part ? matcher.end("secret") : matcher.end();
              if (rule.note(start < end)
                  && (ranges.isEmpty() || ranges.get(ranges.size() - 1).to() <= start)) {
                ranges.add(new Edit(start, end, ""));
              }
            }
            return ranges;
          });
    }
  }

  @Nullable TrackedRule credentials;
  @Nullable TrackedRule pii;

  /** Stands for whichever rule replaced a value, where its copies are replaced. */
  final TrackedRule copies = new TrackedRule("redact", "copies");

  final ProtobufSchema schema = new ProtobufSchema();
  final List<Named> names = new ArrayList<>();
  final List<AtPath> paths = new ArrayList<>();
  final List<Matching> regexes = new ArrayList<>();
  private final List<Pattern> allowedTypes = new ArrayList<>();

  public void add(TrackedRule rule) {
    String[] parts = rule.value().split(":", 2);
    String argument = parts.length == 2 ? parts[1] : "";
    switch (parts[0].toLowerCase(Locale.ROOT) + (argument.isBlank() ? "" : ":")) {
      case "credentials" -> {
        rule.note(credentials != null);
        credentials = credentials == null ? rule : credentials;
      }
      case "pii" -> {
        rule.note(pii != null);
        pii = pii == null ? rule : pii;
      }
      case "header:" -> names.add(new Named(rule, Place.HEADER, argument.strip()));
      case "cookie:" -> names.add(new Named(rule, Place.COOKIE, argument.strip()));
      case "param:" -> names.add(new Named(rule, Place.PARAMETER, argument.strip()));
      case "column:" -> {
        names.add(new Named(rule, Place.PARAMETER, argument.strip()));
        // A database makes JSON of rows too.

        if (argument.strip().matches("\\w+")) {
          paths.add(new AtPath(rule, new JsonPath("$.." + argument.strip())));
        }
      }
      case "json:" -> paths.add(new AtPath(rule, new JsonPath(argument.strip())));
      case "regex:" -> regexes.add(new Matching(rule, new SafeRegex(argument)));
      default ->
          throw new IllegalArgumentException(
              Text.quote(rule.value())
                  + " is not credentials, pii, header:NAME, param:NAME, column:NAME, cookie:NAME,"
                  + " json:PATH or regex:RE");
    }
  }

  public void allowTypes(String list) {
    for (String type : list.strip().toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1)) {
      if (!type.matches("[\\w.+*-]+/[\\w.+*-]+")) {
        throw new IllegalArgumentException(
            Text.quote(type) + " is not a content type such as image/png or image/*");
      }
      allowedTypes.add(
          Pattern.compile(
              type.equals("*/*")
                  ? ".*"
                  : type.replace(".", "\\.").replace("+", "\\+").replace("*", ".*")));
    }
  }

  public void addDescriptors(byte[] descriptorSet) {
    schema.add(descriptorSet);
  }

  boolean allows(String mediaType) {
    return allowedTypes.stream().anyMatch(type -> type.matcher(mediaType).matches());
  }

  public boolean isEmpty() {
    return names.isEmpty() && !reachBodies();
  }

  /** Rules on headers and cookies alone have no reason to distrust a body. */
  boolean reachBodies() {
    return credentials != null || pii != null || !regexes.isEmpty() || nameFields();
  }

  boolean nameFields() {
    return !paths.isEmpty() || names.stream().anyMatch(named -> named.place() == Place.PARAMETER);
  }
}
