package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds which earlier values a request carries. */
final class UseFinder {
  private static final int MAX_BINDINGS = 6;

  private record Candidate(Binding binding, int closeness, int age) {}

  private final BindingIndex index;
  private final RecordedRequest request;

  UseFinder(BindingIndex index, RecordedRequest request) {
    this.index = index;
    this.request = request;
  }

  /** The session that was issued the surest of the request's values. */
  @Nullable Session likeliestSession(boolean getsCookie) {
    Binding surest = null;
    for (Binding binding : shared()) {
      if (binding.bond.compareTo(surest == null ? Binding.Bond.NONE : surest.bond) > 0) {
        surest = binding;
      }
    }
    // A caller with a token of its own, or a newcomer, is not the one who got an id that it
    // mentions.
    boolean newcomer =
        getsCookie
            && request.record().headers().first("Cookie") == null
            && !RecordedRequest.isWrite(request.record());
    return surest == null || (surest.bond == Binding.Bond.LOOSE && (newcomer || hasUnissuedToken()))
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

  private List<Binding> shared() {
    List<Binding> found = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      if (!Use.isInReferer(value.node())) {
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
  List<Use> uses(@Nullable Session session, int place) {
    List<Use> uses = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      List<Binding> bindings = bindingsOf(session, value);
      if (bindings.isEmpty()) {
        if (value.meaning().role() == Meaning.Role.ID
            && index.wasForgotten(value.text(), value.meaning())) {
          uses.add(new Use(value, value.text(), List.of(), Meaning.Role.ID));
        }
        continue;
      }
      List<Binding> reachable =
          bindings.stream().filter(binding -> binding.origin.place() == place).toList();
      // What only another target or shard was shown is taken to be the same here.
      if (!reachable.isEmpty() || bindings.get(0).isFresh()) {
        uses.add(new Use(value, value.text(), reachable, roleOf(value, bindings.get(0))));
      }
    }
    return uses;
  }

  private List<Binding> bindingsOf(@Nullable Session session, RecordedRequest.Value value) {
    List<Binding> own = session == null ? List.of() : closest(session, value);
    if (!own.isEmpty() && own.stream().anyMatch(Binding::isFresh)) {
      return own;
    }
    List<Binding> shared = closest(null, value);
    if (own.isEmpty()) {
      return shared;
    }
    // The session that created a row knows its id, even where a list has it on another page.
    List<Binding> all = new ArrayList<>(own);
    shared.stream()
        .filter(other -> other.issued && !other.contested)
        .filter(other -> other.distinctive || other.meaning().isSameThing(own.get(0).meaning()))
        .forEach(all::add);
    return all;
  }

  /** The binding that the value most likely means, and then the others of the same thing. */
  private List<Binding> closest(@Nullable Session session, RecordedRequest.Value value) {
    List<Binding> known = index.find(session, value.text(), "");
    if (!value.rowId().isEmpty()) {
      List<Binding> ofRow = index.find(session, value.text(), value.rowId());
      known = ofRow.isEmpty() ? known : Stream.concat(known.stream(), ofRow.stream()).toList();
    }
    if (known.isEmpty()) {
      return known;
    }
    List<Candidate> candidates = new ArrayList<>(known.size());
    for (int i = 0; i < known.size(); i++) {
      int closeness = closeness(known.get(i), value);
      if (closeness > (session == null && !known.get(i).extracted ? Meaning.UNKNOWN_OWNER : 0)) {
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

  private int closeness(Binding binding, RecordedRequest.Value value) {
    int closeness = binding.meaning().closenessTo(value.meaning(), request);
    if (closeness < 2
        && value.meaning().role() == Meaning.Role.ID
        && !value.meaning().noun().isEmpty()
        && binding.otherOwners.contains(value.meaning().noun())) {
      closeness = 2;
    }
    if (binding.extracted) {
      boolean fits = binding.distinctive || closeness > 0;
      return fits
          ? 20
          : value.meaning().role() == Meaning.Role.ID && request.isOnlyIdOfItsValue(value)
              ? Meaning.UNKNOWN_OWNER
              : 0;
    }
    // A word in a path is too common to be known by anything but that very path.
    if (binding.meaning().role() == Meaning.Role.OTHER
        && binding.meaning().name().isEmpty()
        && !binding.distinctive) {
      return closeness > Meaning.SAME_NOUN + 1 ? closeness : 0;
    }
    return closeness + (binding.distinctive ? Meaning.SAME_NOUN : 0);
  }

  /** An id that was issued anew is another row than the one that had it before. */
  private static List<Binding> sameThing(List<Candidate> candidates, List<Binding> known) {
    Binding best = candidates.get(0).binding();
    Set<Binding> ordered = new LinkedHashSet<>();
    candidates.forEach(candidate -> ordered.add(candidate.binding()));
    for (int i = known.size() - 1; i >= 0; i--) {
      ordered.add(known.get(i));
    }
    List<Binding> same = new ArrayList<>(List.of(best));
    for (Binding other : ordered) {
      boolean alike =
          (best.distinctive && other.distinctive)
              || (best.meaning().role() == Meaning.Role.ID
                  && other.meaning().isSameThing(best.meaning()));
      if (alike && !other.equals(best) && (!other.origin.event() || best.origin.event())) {
        same.add(other);
      }
    }
    long since = 0;
    for (Binding binding : same) {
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

  private static Meaning.Role roleOf(RecordedRequest.Value value, Binding binding) {
    Meaning.Role shown = binding.meaning().role();
    Meaning.Role used = value.meaning().role();
    // A ticket or a session may well be a row, and is one if it is chosen from a list.
    boolean listed =
        binding.inRow
            && !binding.personal
            && (shown == Meaning.Role.ID || value.node().kind() == Node.Kind.SEGMENT);
    if (!listed
        && (shown == Meaning.Role.TOKEN || used == Meaning.Role.TOKEN || binding.cookie != null)) {
      return Meaning.Role.TOKEN;
    }
    boolean id =
        shown == Meaning.Role.ID
            || used == Meaning.Role.ID
            || (binding.distinctive && binding.inRow && !binding.personal);
    boolean mayBeClientsOwn = binding.distinctive && binding.origin.event();
    return id && !mayBeClientsOwn && value.node().enclosing(Node.Kind.COOKIE) == null
        ? Meaning.Role.ID
        : shown == Meaning.Role.VALIDATOR ? shown : Meaning.Role.OTHER;
  }
}
