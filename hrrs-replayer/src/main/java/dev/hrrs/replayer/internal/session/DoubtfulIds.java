package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.Node;
import dev.hrrs.replayer.internal.Routes;
import dev.hrrs.replayer.internal.send.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Counts the writes whose id went as recorded because nothing ties it to an earlier response,
 * though one showed an equal id of another name that differs on the target. The two may be equal by
 * chance, so the write is sent, and the user is told.
 */
final class DoubtfulIds {

  private static final int MAX_BINDINGS = 8;

  private final LongAdder count = new LongAdder();
  private final AtomicReference<@Nullable String> first = new AtomicReference<>();

  static List<Use> find(
      RecordedRequest request, List<Use> uses, BindingIndex index, @Nullable Session session) {
    Set<String> explained = uses.stream().map(Use::recorded).collect(Collectors.toSet());
    List<Use> doubts = new ArrayList<>(0);
    for (RecordedRequest.Value value : request.values()) {
      if (value.meaning().role() == Meaning.Role.ID
          && value.node().root().kind() != Node.Kind.HEADER
          && explained.add(value.text())) {
        List<Binding> equal =
            index.find(session, value.text(), "").stream()
                .filter(binding -> binding.meaning().role() == Meaning.Role.ID)
                .limit(MAX_BINDINGS)
                .toList();
        if (!equal.isEmpty()) {
          doubts.add(new Use(value, value.text(), equal, Meaning.Role.ID));
        }
      }
    }
    return doubts;
  }

  void check(Call call, List<Use> doubts) {
    for (Use doubt : doubts) {
      for (Binding binding : doubt.bindings()) {
        Binding.LiveValue live = binding.live(call.position().run());
        if (live != null
            && (!live.text().equals(doubt.recorded())
                || live.certainty() == Binding.Certainty.OTHER_ROW)) {
          count.increment();
          first.compareAndSet(
              null,
              Routes.label(call.record())
                  + " with "
                  + new Use(doubt.value(), doubt.recorded(), List.of(binding), Meaning.Role.ID)
                      .describe());
          return;
        }
      }
    }
  }

  List<String> warnings() {
    return count.sum() == 0
        ? List.of()
        : List.of(
            count.sum()
                + " writes went with a recorded id that equals an id of another name, which differs"
                + " on the target. The first is "
                + first.get()
                + "; if the two are the same thing, name it with --extract");
  }
}
