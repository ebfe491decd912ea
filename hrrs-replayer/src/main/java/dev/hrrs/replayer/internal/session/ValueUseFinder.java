package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds which earlier values a request carries. */
final class ValueUseFinder {
  private static final int MAX_BINDINGS = 6;

  private record Candidate(ValueBinding binding, int closeness, int age) {}

  private final BindingIndex index;
  private final RecordedRequest request;

  ValueUseFinder(BindingIndex index, RecordedRequest request) {
    this.index = index;
    this.request = request;
  }

  /** The session that was issued the surest of the request's values. */
  @Nullable Session likeliestSession(boolean getsCookie) {
    ValueBinding surest = null;
    for (ValueBinding binding : shared()) {
      if (binding.bond.compareTo(surest == null ? ValueBinding.Bond.NONE : surest.bond) > 0) {
        surest = binding;
      }
    }
    // A caller with a token of its own, or a newcomer, is not the one who got an id that it
    // mentions.
    boolean newcomer =
        getsCookie
            && request.record().headers().first("Cookie") == null
            && !RecordedRequest.isWrite(request.record());
    return surest == null
            || (surest.bond == ValueBinding.Bond.LOOSE && (newcomer || hasUnissuedToken()))
        ? null
        : surest.origin.session();
  }

  /** Where a request must go that carries a value which only one target has; -1 if anywhere. */
  int issuingPlace() {
    return shared().stream()
        .filter(binding -> binding.distinctive && !binding.inRow && !binding.contested)
        .mapToInt(binding -> binding.origin.place())
        .max()
        .orElse(-1);
  }

  private List<ValueBinding> shared() {
    List<ValueBinding> found = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      if (!ValueUse.isInReferer(value.node())) {
        found.addAll(closest(null, value));
      }
    }
    return found;
  }

  boolean hasUnissuedToken() {
    return !request.tokens().isEmpty() && request.tokens().stream().noneMatch(this::wasIssued);
  }

  boolean wasIssued(String token) {
    return index.find(null, token.substring(token.indexOf(' ') + 1), "").stream()
        .anyMatch(binding -> binding.distinctive || binding.personal);
  }

  /** {@code place} is the target and shard that get the request. */
  List<ValueUse> uses(@Nullable Session session, int place) {
    List<ValueUse> uses = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      List<ValueBinding> bindings = bindingsOf(session, value);
      if (bindings.isEmpty()) {
        if (value.meaning().role() == ValueMeaning.Role.ID
            && index.wasForgotten(value.text(), value.meaning())) {
          uses.add(new ValueUse(value, value.text(), List.of(), ValueMeaning.Role.ID));
        }
        continue;
      }
      List<ValueBinding> reachable =
          bindings.stream().filter(binding -> binding.origin.place() == place).toList();
      // What only another target or shard was shown is taken to be the same here.
      if (!reachable.isEmpty() || bindings.get(0).isFresh()) {
        uses.add(new ValueUse(value, value.text(), reachable, roleOf(value, bindings.get(0))));
      }
    }
    return uses;
  }

  private List<ValueBinding> bindingsOf(@Nullable Session session, RecordedRequest.Value value) {
    List<ValueBinding> own = session == null ? List.of() : closest(session, value);
    if (!own.isEmpty() && own.stream().anyMatch(ValueBinding::isFresh)) {
      return own;
    }
    List<ValueBinding> shared = closest(null, value);
    if (own.isEmpty()) {
      return shared;
    }
    // The session that created a row knows its id, even where a list has it on another page.
    List<ValueBinding> all = new ArrayList<>(own);
    shared.stream()
        .filter(other -> other.issued && !other.contested)
        .filter(other -> other.distinctive || other.meaning().isSameThing(own.get(0).meaning()))
        .forEach(all::add);
    return all;
  }

  /** The binding that the value most likely means, and then the others of the same thing. */
  private List<ValueBinding> closest(@Nullable Session session, RecordedRequest.Value value) {
    List<ValueBinding> known = index.find(session, value.text(), "");
    if (!value.rowId().isEmpty()) {
      List<ValueBinding> ofRow = index.find(session, value.text(), value.rowId());
      known = ofRow.isEmpty() ? known : Stream.concat(known.stream(), ofRow.stream()).toList();
    }
    if (known.isEmpty()) {
      return known;
    }
    List<Candidate> candidates = new ArrayList<>(known.size());
    for (int i = 0; i < known.size(); i++) {
      int closeness = closeness(known.get(i), value);
      if (closeness
          > (session == null && !known.get(i).extracted ? ValueMeaning.UNKNOWN_OWNER : 0)) {
        candidates.add(new Candidate(known.get(i), closeness, known.size() - i));
      }
    }
    // An event may be the request's own echo, so it is the last resort.
    if (candidates.stream().anyMatch(candidate -> !candidate.binding().origin.event())) {
      candidates.removeIf(candidate -> candidate.binding().origin.event());
    }
    candidates.sort(
        Comparator.comparingInt(Candidate::closeness).reversed().thenComparingInt(Candidate::age));
    return candidates.isEmpty() ? List.of() : sameThing(candidates, known);
  }

  private int closeness(ValueBinding binding, RecordedRequest.Value value) {
    int closeness = binding.meaning().closenessTo(value.meaning(), request);
    if (closeness < 2
        && value.meaning().role() == ValueMeaning.Role.ID
        && !value.meaning().noun().isEmpty()
        && binding.otherOwners.contains(value.meaning().noun())) {
      closeness = 2;
    }
    if (binding.extracted) {
      boolean fits = binding.distinctive || closeness > 0;
      return fits
          ? 20
          : value.meaning().role() == ValueMeaning.Role.ID && request.isOnlyIdOfItsValue(value)
              ? ValueMeaning.UNKNOWN_OWNER
              : 0;
    }
    // A word in a path is too common to be known by anything but that very path.
    if (binding.meaning().role() == ValueMeaning.Role.OTHER
        && binding.meaning().name().isEmpty()
        && !binding.distinctive) {
      return closeness > ValueMeaning.SAME_NOUN + 1 ? closeness : 0;
    }
    return closeness + (binding.distinctive ? ValueMeaning.SAME_NOUN : 0);
  }

  /** An id that was issued anew is another row than the one that had it before. */
  private static List<ValueBinding> sameThing(
      List<Candidate> candidates, List<ValueBinding> known) {
    ValueBinding best = candidates.get(0).binding();
    Set<ValueBinding> ordered = new LinkedHashSet<>();
    candidates.forEach(candidate -> ordered.add(candidate.binding()));
    for (int i = known.size() - 1; i >= 0; i--) {
      ordered.add(known.get(i));
    }
    List<ValueBinding> same = new ArrayList<>(List.of(best));
    for (ValueBinding other : ordered) {
      boolean alike =
          (best.distinctive && other.distinctive)
              || (best.meaning().role() == ValueMeaning.Role.ID
                  && other.meaning().isSameThing(best.meaning()));
      if (alike && !other.equals(best) && (!other.origin.event() || best.origin.event())) {
        same.add(other);
      }
    }
    long since = 0;
    for (ValueBinding binding : same) {
      since =
          binding.issued && !binding.distinctive
              ? Math.max(since, binding.origin.sequence())
              : since;
    }
    long issuedAt = since;
    return same.stream()
        .filter(binding -> binding.origin.sequence() >= issuedAt)
        .limit(MAX_BINDINGS)
        .toList();
  }

  private static ValueMeaning.Role roleOf(RecordedRequest.Value value, ValueBinding binding) {
    ValueMeaning.Role shown = binding.meaning().role();
    ValueMeaning.Role used = value.meaning().role();
    // A ticket or a session may well be a row, and is one if it is chosen from a list.
    boolean listed =
        binding.inRow
            && !binding.personal
            && (shown == ValueMeaning.Role.ID || value.node().kind() == ContentNode.Kind.SEGMENT);
    if (!listed
        && (shown == ValueMeaning.Role.TOKEN
            || used == ValueMeaning.Role.TOKEN
            || binding.cookie != null)) {
      return ValueMeaning.Role.TOKEN;
    }
    boolean id =
        shown == ValueMeaning.Role.ID
            || used == ValueMeaning.Role.ID
            || (binding.distinctive && binding.inRow && !binding.personal);
    boolean mayBeClientsOwn = binding.distinctive && binding.origin.event();
    return id && !mayBeClientsOwn && value.node().enclosing(ContentNode.Kind.COOKIE) == null
        ? ValueMeaning.Role.ID
        : shown == ValueMeaning.Role.VALIDATOR ? shown : ValueMeaning.Role.OTHER;
  }
}
