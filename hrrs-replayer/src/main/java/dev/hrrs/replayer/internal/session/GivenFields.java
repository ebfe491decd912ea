package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.replayer.Accounts;
import dev.hrrs.replayer.spi.RouteNames;
import dev.hrrs.streams.spi.LruMap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts the user's values into fields: fixed ones, and a test account for each recorded user. */
final class GivenFields {
  /** A field to set. {@code values} gives each copy's. */
  private record Field(ContentNode node, IntFunction<String> values) {}

  /** What one request gets. {@code user} maps its session's recorded name to each copy's. */
  static final class Plan {
    static final Plan NONE = new Plan(List.of(), Map.of());

    private final List<Field> fields;
    private final BitSet covered = new BitSet(0);
    private final Map<String, IntFunction<String>> known;

    private Plan(List<Field> fields, Map<String, IntFunction<String>> known) {
      this.fields = fields;
      this.known = known;
      fields.forEach(field -> covered.set(field.node().index(), field.node().end()));
    }

    boolean isEmpty() {
      return fields.isEmpty();
    }

    boolean covers(ContentNode node) {
      return covered.get(node.index());
    }

    Map<ContentNode, String> texts(int copy) {
      return fields.stream()
          .collect(Collectors.toMap(Field::node, field -> field.values().apply(copy)));
    }

    /** The values that this copy was given so far, by the recorded ones. */
    Map<String, String> byRecordedValue(int copy) {
      return known.isEmpty()
          ? Map.of()
          : known.entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().apply(copy)));
    }
  }

  private static final int MAX_KNOWN = 64;
  private static final Pattern QUALIFIER = Pattern.compile("^.*[$:.]");

  private final Map<String, String> fixed;
  private final @Nullable Accounts accounts;
  private final int copies;
  private final Map<String, Integer> users = new HashMap<>();
  private final Set<String> loginRoutes = new HashSet<>();
  private final Set<String> unused = new LinkedHashSet<>();
  private final Map<String, IntFunction<String>> recent = new LruMap<>(MAX_KNOWN);
  private Map<String, IntFunction<String>> known = Map.of();

  GivenFields(Map<String, String> fixed, @Nullable Accounts accounts, int copies) {
    this.fixed = fixed;
    this.accounts = accounts;
    this.copies = copies;
    unused.addAll(fixed.keySet());
    unused.addAll(accounts == null ? List.of() : accounts.columns());
  }

  boolean isEmpty() {
    return fixed.isEmpty() && accounts == null;
  }

  Plan plan(RecordedRequest request, @Nullable Session session) throws IOException {
    if (isEmpty()) {
      return Plan.NONE;
    }
    List<Field> fields = new ArrayList<>();
    Map<ContentNode, Integer> ofAccount = new LinkedHashMap<>();
    for (ContentNode node : request.tree().nodes()) {
      if ((node.kind() == ContentNode.Kind.PARAMETER || node.kind() == ContentNode.Kind.VALUE)
          && node.root().kind() != ContentNode.Kind.HEADER
          && !isTextThatLooksLikeAField(node)) {
        String name = nameAmong(fixed.keySet(), node, false);
        String column = accounts == null ? null : nameAmong(accounts.columns(), node, true);
        if (name != null) {
          String value = requireNonNull(fixed.get(name));
          fields.add(new Field(node, copy -> value));
          unused.remove(name);
        } else if (accounts != null && column != null && !node.text().isEmpty()) {
          ofAccount.put(node, accounts.columns().indexOf(column));
        }
      }
    }
    if (accounts != null && !ofAccount.isEmpty()) {
      addAccount(accounts, ofAccount, request, session, fields);
    }
    boolean changed = false;
    for (Field field : fields) {
      changed |=
          !FieldName.of(field.node().name()).secret()
              && recent.put(field.node().text(), field.values()) == null;
    }
    known = changed ? Map.copyOf(recent) : known;
    return new Plan(fields, known);
  }

  /** A note that says {@code password=old} is no form. */
  private static boolean isTextThatLooksLikeAField(ContentNode node) {
    ContentNode holder = requireNonNull(node.parent());
    return node.kind() == ContentNode.Kind.PARAMETER
        && holder.parent() != null
        && holder.text().indexOf('&') < 0
        && holder.text().indexOf('?') < 0;
  }

  /**
   * {@code password} also names {@code user[password]}, {@code user.password} and {@code
   * f:password}.
   */
  private static @Nullable String nameAmong(
      Collection<String> names, ContentNode field, boolean anyCase) {
    String last = QUALIFIER.matcher(ResourceNames.lastPart(field.name())).replaceFirst("");
    for (String name : names) {
      if (name.equals(field.name())
          || name.equals(last)
          || (anyCase && (name.equalsIgnoreCase(field.name()) || name.equalsIgnoreCase(last)))) {
        return name;
      }
    }
    return null;
  }

  private void addAccount(
      Accounts given,
      Map<ContentNode, Integer> columns,
      RecordedRequest request,
      @Nullable Session session,
      List<Field> fields)
      throws IOException {
    Integer user = userOf(given, columns, request, session);
    if (user == null) {
      return;
    }
    if (session != null && session.user == null) {
      session.user = user;
    }
    columns.forEach(
        (node, column) -> {
          fields.add(new Field(node, copy -> given.value(user * copies + copy, column)));
          unused.remove(given.columns().get(column));
        });
  }

  /** Null for a request that only mentions someone, as a search for a user's name does. */
  private @Nullable Integer userOf(
      Accounts given,
      Map<ContentNode, Integer> columns,
      RecordedRequest request,
      @Nullable Session session)
      throws IOException {
    List<ContentNode> names =
        columns.keySet().stream()
            .sorted(Comparator.comparingInt(node -> columns.getOrDefault(node, 0)))
            .filter(node -> !FieldName.of(node.name()).secret())
            .toList();
    Integer ofSession = session == null ? null : session.user;
    if (names.isEmpty() && ofSession != null) {
      return ofSession;
    }
    String name = (names.isEmpty() ? columns.keySet().iterator().next() : names.get(0)).text();
    boolean logsIn =
        names.size() < columns.size()
            || (ofSession == null
                && (RecordedRequest.isWrite(request.record())
                    || given.columns().stream()
                        .noneMatch(column -> FieldName.of(column).secret())));
    String route = RouteNames.label(request.record());
    if (logsIn && ofSession == null && loginRoutes.size() < MAX_KNOWN) {
      loginRoutes.add(route);
    }
    // Elsewhere, someone who is logged in and sends a name and a password makes another's account.
    if (!users.containsKey(name) && logsIn && (ofSession == null || loginRoutes.contains(route))) {
      int needed = (users.size() + 1) * copies;
      if (needed > given.size()) {
        throw new IOException(
            given
                + " has "
                + given.size()
                + " accounts, but the recording's user number "
                + (users.size() + 1)
                + " needs "
                + needed
                + ": one for each user and each copy");
      }
      users.put(name, users.size());
    }
    return users.get(name);
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    Set<String> names = new LinkedHashSet<>(unused);
    if (accounts != null && unused.containsAll(accounts.columns())) {
      // That row may be an account, so its cells are not shown.
      accounts.columns().forEach(names::remove);
      warnings.add(
          "no request has a field that the first row of "
              + accounts
              + " names, so no account was used");
    }
    names.forEach(
        name ->
            warnings.add(
                "no request has the field " + Text.quote(name) + ", so its value was not used"));
    return warnings;
  }
}
