package dev.hrrs.replayer.internal.divergence;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.send.RedirectRules;
import dev.hrrs.replayer.spi.RouteNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where a redirect leads, leaving out the host and the ids and tokens that differ by instance. */
public record RedirectPlace(List<String> segments, Set<String> parameters) {
  private static final Pattern NUMBER_SUFFIX = Pattern.compile("[-_]?\\d+");

  /** Null if the response is no redirect. {@code prefix} is what the target adds to paths. */
  static @Nullable RedirectPlace of(
      RecordedResponse response, String requestTarget, String prefix) {
    String location = response.headers().first("Location");
    if (location == null || response.status() / 100 != 3) {
      return null;
    }
    String target =
        RedirectRules.pathAndQuery(prefix + HttpSyntax.originForm(requestTarget), location.strip());
    target = target.startsWith(prefix + "/") ? target.substring(prefix.length()) : target;
    MessageTree tree = MessageTree.of(Headers.of("Location", target), Payload.EMPTY);
    List<String> segments = new ArrayList<>();
    Set<String> parameters = new TreeSet<>();
    for (ContentNode part : tree.children(tree.nodes().get(0))) {
      if (part.kind() == ContentNode.Kind.SEGMENT) {
        segments.add(part.text());
      } else if (part.kind() == ContentNode.Kind.PARAMETER
          && target.lastIndexOf('?', part.offset()) >= 0) {
        String name = part.name().isEmpty() ? part.text() : part.name();
        parameters.add(ValueShapes.isVariable(name) && part.name().isEmpty() ? "{id}" : name);
      }
    }
    return new RedirectPlace(segments, parameters);
  }

  /** Whether both are redirects, and to other places. */
  public static boolean differs(
      HttpRequestRecord request,
      RecordedResponse recorded,
      RecordedResponse live,
      HostRewrite host,
      Function<String, @Nullable String> given) {
    RedirectPlace before = of(recorded, request.uri(), "");
    RedirectPlace now = before == null ? null : of(live, request.uri(), host.prefix());
    return before != null
        && now != null
        && !(before.parameters.equals(now.parameters)
            && before.segments.size() == now.segments.size()
            && IntStream.range(0, now.segments.size())
                .allMatch(i -> isSameSegment(before.segments.get(i), now.segments.get(i), given)));
  }

  /** A name that was taken gets a number, and a test account has another name than the user had. */
  public static boolean isSameSegment(
      String recorded, String live, Function<String, @Nullable String> given) {
    return recorded.equals(live)
        || (ValueShapes.isVariable(recorded) && ValueShapes.isVariable(live))
        || (ValueShapes.isRandom(recorded) && recorded.length() == live.length())
        || (ValueShapes.isRandom(live) && recorded.length() == live.length())
        || (live.startsWith(recorded)
            && NUMBER_SUFFIX.matcher(live.substring(recorded.length())).matches())
        || live.equals(given.apply(recorded));
  }

  @Override
  public String toString() {
    return RouteNames.template("/" + String.join("/", segments))
        + (parameters.isEmpty() ? "" : "?" + String.join("&", parameters));
  }
}
