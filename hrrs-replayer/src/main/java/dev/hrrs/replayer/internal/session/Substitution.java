package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.internal.cookies.CookieJar;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.internal.session.ValueBinding.Certainty;
import dev.hrrs.replayer.internal.session.ValueBinding.LiveValue;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Puts one run's live values, cookies and account into a request. */
final class Substitution {
  private final LongAdder substituted = new LongAdder();
  private final LongAdder unresolved = new LongAdder();

  /** Rewrites the call's request, and notes in {@code sent} what it did. */
  void apply(
      Call call,
      RecordDependencies links,
      SentValues sent,
      Map<ContentNode, String> givenFields,
      HostRewrite host) {
    HttpRequestRecord request = call.record();
    MessageTree tree = links.tree();
    Set<String> issuedCookies = Set.of();
    if (tree != null) {
      Map<ContentNode, String> texts = new HashMap<>();
      for (ContentNode origin : links.ownOrigins()) {
        put(origin, host.follow(origin.text(), request.headers()), texts);
      }
      issuedCookies = new HashSet<>();
      replaceUses(call, links, sent, texts, issuedCookies);
      texts.putAll(givenFields);
      request = tree.rewrite(request, texts);
    }
    CookieJar jar = links.jar(call.position().run());
    if (jar != null && !jar.isEmpty()) {
      Headers headers = jar.addTo(request.headers(), host.pathOf(request), issuedCookies);
      request =
          headers.equals(request.headers())
              ? request
              : request.toBuilder().headers(headers).build();
    }
    call.rewrite(request);
  }

  private void replaceUses(
      Call call,
      RecordDependencies links,
      SentValues sent,
      Map<ContentNode, String> texts,
      Set<String> issuedCookies) {
    List<ValueUse> uses = links.uses();
    int replacedUpTo = 0;
    for (int i = 0; i < uses.size(); i++) {
      ValueUse use = uses.get(i);
      ContentNode node = use.node();
      boolean whole = use.recorded().equals(node.text());
      if (node.index() < replacedUpTo) {
        continue;
      }
      if (node.kind() == ContentNode.Kind.COOKIE) {
        issuedCookies.add(node.name());
      }
      String live = resolve(use, call, links, sent);
      if (live != null) {
        put(
            node,
            whole ? live : texts.getOrDefault(node, node.text()).replace(use.recorded(), live),
            texts);
        replacedUpTo = whole ? node.end() : replacedUpTo;
      } else if (isNeeded(use)
          && !(whole && i + 1 < uses.size() && uses.get(i + 1).node().index() < node.end())) {
        unresolved.increment();
        sent.missed(use);
      }
    }
  }

  private void put(ContentNode node, String text, Map<ContentNode, String> texts) {
    if (!text.equals(node.text())) {
      texts.put(node, text);
      substituted.add(ValueUse.isInReferer(node) ? 0 : 1);
    }
  }

  /** A plain word that a live response lacks is part of the application, and goes as it is. */
  private static boolean isNeeded(ValueUse use) {
    return !ValueUse.isInReferer(use.node())
        && use.role() != ValueMeaning.Role.VALIDATOR
        && (use.role() == ValueMeaning.Role.TOKEN
            || ValueShapes.isVariable(use.recorded())
            || (use.role() == ValueMeaning.Role.ID
                && (use.node().kind() == ContentNode.Kind.SEGMENT
                    || use.bindings().stream().anyMatch(binding -> binding.issued))));
  }

  private static @Nullable String resolve(
      ValueUse use, Call call, RecordDependencies links, SentValues sent) {
    boolean id = use.role() == ValueMeaning.Role.ID;
    ValueBinding from = null;
    LiveValue best = null;
    for (ValueBinding binding : use.bindings()) {
      LiveValue value = liveValue(binding, use, call.position().run(), links, sent);
      if (value != null && isBetter(value, best)) {
        from = binding;
        best = value;
      }
    }
    Certainty needed =
        use.role() == ValueMeaning.Role.TOKEN
            ? Certainty.OTHER_ROW
            : id && links.changesSomething ? Certainty.PLACE : Certainty.POSITION;
    if (from == null
        || best == null
        || !best.certainty().isAtLeast(needed)
        || breaksHeader(use, best)) {
      return null;
    }
    if (id && !ValueUse.isInReferer(use.node())) {
      sent.sentId(use, from, best);
    }
    return best.text();
  }

  /** The likeliest value that is sure, since a row may have two numbers; or else the surest. */
  private static boolean isBetter(LiveValue value, @Nullable LiveValue best) {
    return best == null
        || !(best.certainty().isAtLeast(Certainty.PLACE)
            || best.certainty().isAtLeast(value.certainty()));
  }

  private static @Nullable LiveValue liveValue(
      ValueBinding binding, ValueUse use, int run, RecordDependencies links, SentValues sent) {
    if (binding.cookie == null) {
      return binding.live(run);
    }
    // The target may renew a cookie where the recorded server did not.
    String current =
        Objects.equals(binding.origin.session(), links.session())
            ? sent.currentCookie(binding.cookie)
            : null;
    LiveValue learned = binding.live(run);
    if (current == null && (learned == null || binding.decoded)) {
      return learned;
    }
    String text = current != null ? current : requireNonNull(learned).text();
    // A script that copies a cookie decodes it, though the recorded value had nothing to decode.
    boolean decodes =
        use.node().kind() != ContentNode.Kind.COOKIE
            && (binding.decoded || use.recorded().indexOf('%') < 0);
    return new LiveValue(decodes ? Escaping.PERCENT.decode(text) : text, Certainty.ISSUED);
  }

  /** A header has no escapes, so a line break from a response would start a header of its own. */
  private static boolean breaksHeader(ValueUse use, LiveValue value) {
    return use.node().root().kind() != ContentNode.Kind.BODY
        && value.text().chars().anyMatch(c -> c < ' ');
  }

  Correlation counts() {
    return new Correlation(0, substituted.sum(), unresolved.sum(), 0, 0);
  }
}
