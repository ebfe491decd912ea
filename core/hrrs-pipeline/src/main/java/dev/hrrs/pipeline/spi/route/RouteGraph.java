package dev.hrrs.pipeline.spi.route;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Which routes send to which. */
public final class RouteGraph {
  private final Map<String, Set<String>> receivers = new LinkedHashMap<>();

  public RouteGraph(Collection<String> routes) {
    routes.forEach(route -> receivers.put(route, new LinkedHashSet<>()));
  }

  /**
   * Returns the routes of the cycle that this would close, with the first again at the end; then it
   * is not added.
   */
  public List<String> connect(String sender, String receiver) {
    List<String> back = way(receiver, sender, new HashSet<>());
    if (back.isEmpty()) {
      requireNonNull(receivers.get(sender)).add(receiver);
      return back;
    }
    return Stream.concat(Stream.of(sender), back.stream()).toList();
  }

  private List<String> way(String from, String to, Set<String> seen) {
    if (from.equals(to)) {
      return List.of(to);
    }
    for (String next : seen.add(from) ? requireNonNull(receivers.get(from)) : Set.<String>of()) {
      List<String> rest = way(next, to, seen);
      if (!rest.isEmpty()) {
        return Stream.concat(Stream.of(from), rest.stream()).toList();
      }
    }
    return List.of();
  }

  public boolean reaches(String from, String to) {
    return !way(from, to, new HashSet<>()).isEmpty();
  }

  public List<String> sendersTo(String route) {
    return receivers.keySet().stream()
        .filter(sender -> requireNonNull(receivers.get(sender)).contains(route))
        .toList();
  }

  /** Each comes after all that it sends to. */
  public List<String> receiversFirst() {
    Set<String> order = new LinkedHashSet<>();
    receivers.keySet().forEach(route -> addAfterReceivers(route, order));
    return List.copyOf(order);
  }

  private void addAfterReceivers(String route, Set<String> order) {
    if (!order.contains(route)) {
      requireNonNull(receivers.get(route)).forEach(receiver -> addAfterReceivers(receiver, order));
      order.add(route);
    }
  }
}
