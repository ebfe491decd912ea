package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.spi.RouteNames;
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

  static List<ValueUse> find(
      RecordedRequest request, List<ValueUse> uses, BindingIndex index, @Nullable Session session) {
    Set<String> explained = uses.stream().map(ValueUse::recorded).collect(Collectors.toSet());
    List<ValueUse> doubts = new ArrayList<>(0);
    for (RecordedRequest.Value value : request.values()) {
      if (value.meaning().role() == ValueMeaning.Role.ID
          && value.node().root().kind() != ContentNode.Kind.HEADER
          && explained.add(value.text())) {
        List<ValueBinding> equal =
            index.find(session, value.text(), "").stream()
                .filter(binding -> binding.meaning().role() == ValueMeaning.Role.ID)
                .limit(MAX_BINDINGS)
                .toList();
        if (!equal.isEmpty()) {
          doubts.add(new ValueUse(value, value.text(), equal, ValueMeaning.Role.ID));
        }
      }
    }
    return doubts;
  }

  void check(Call call, List<ValueUse> doubts) {
    for (ValueUse doubt : doubts) {
      for (ValueBinding binding : doubt.bindings()) {
        ValueBinding.LiveValue live = binding.live(call.position().run());
        if (live != null
            && (!live.text().equals(doubt.recorded())
                || live.certainty() == ValueBinding.Certainty.OTHER_ROW)) {
          count.increment();
          first.compareAndSet(
              null,
              RouteNames.label(call.record())
                  + " with "
                  + new ValueUse(
                          doubt.value(), doubt.recorded(), List.of(binding), ValueMeaning.Role.ID)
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
