package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.internal.cookies.CookieJars;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.streams.spi.LruMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives each request its cookie jar. A session has its own. Where the recording can't show whose
 * cookies are whose, because it has none or began after the login, a jar belongs to a client.
 */
final class CookieJarAssigner {
  private static final int MAX_BARRIER_ROUTES = 64;

  private final class Browser {
    final CookieJars jars = new CookieJars(runs);
    final Set<String> routes = new HashSet<>(2);
    @Nullable Session order;
    @Nullable StepCompletion barrier;
    boolean hasStarted;
  }

  private final int runs;
  private final boolean scheduled;
  private final Map<List<String>, Browser> browsers;
  private boolean seenCookies;

  CookieJarAssigner(int runs, boolean scheduled) {
    this.runs = runs;
    this.scheduled = scheduled;
    this.browsers =
        new LruMap<>(Math.max(100, Runtime.getRuntime().maxMemory() / 16 / (1000 + 500L * runs)));
  }

  /** {@code unissued} says that no recorded response issued the request's tokens. */
  void link(HttpRequestRecord record, RecordDependencies links, boolean unissued) {
    RecordedResponse response = record.response();
    seenCookies |=
        record.headers().first("Cookie") != null
            || (response != null && response.headers().first("Set-Cookie") != null);
    Session session = links.session;
    boolean hasOwnJar = session != null && session.jars != null;
    List<String> key =
        !seenCookies && (session == null || !session.named)
            ? client(record, links)
            : unissued && !hasOwnJar ? sessionCookie(record) : null;
    if (key != null) {
      Browser browser = browsers.computeIfAbsent(key, unused -> new Browser());
      order(browser, record, links);
      // Bare requests that nothing ties together are no session, until one of them logs in.
      boolean known =
          response != null
              || record.client() != null
              || record.headers().first("User-Agent") != null
              || record.headers().first("Cookie") != null;
      links.jars =
          known || browser.barrier != null
              ? browser.jars
              : RecordedRequest.isWrite(record) ? new CookieJars(runs) : null;
    }
    if (session != null && (seenCookies || session.named)) {
      session.jars =
          session.jars != null
              ? session.jars
              : links.jars != null ? links.jars : new CookieJars(runs);
      links.jars = session.jars;
    }
  }

  private static List<String> client(HttpRequestRecord record, RecordDependencies links) {
    Headers headers = record.headers();
    return List.of(
        requireNonNullElse(record.client(), ""),
        requireNonNullElse(headers.first("X-Forwarded-For"), ""),
        requireNonNullElse(headers.first("User-Agent"), ""),
        requireNonNullElse(headers.first("Authorization"), ""),
        Integer.toString(links.target()));
  }

  private static @Nullable List<String> sessionCookie(HttpRequestRecord record) {
    for (String header : record.headers().all("Cookie")) {
      for (CookieSyntax.Cookie cookie : CookieSyntax.inCookie(header)) {
        if (FieldName.of(cookie.name()).token()) {
          return List.of(cookie.value());
        }
      }
    }
    return null;
  }

  /**
   * A real browser's requests keep their order. Any other client may be a load balancer with many
   * users behind it, so its requests wait only for what may be a login: a route's first write.
   */
  private void order(Browser browser, HttpRequestRecord record, RecordDependencies links) {
    RecordedResponse response = record.response();
    String agent = record.headers().first("User-Agent");
    boolean hasHeaders = response != null && !response.headers().isEmpty();
    if (hasHeaders
        && agent != null
        && agent.startsWith("Mozilla/")
        && record.headers().first("Authorization") == null) {
      browser.order = browser.order == null ? new Session(0) : browser.order;
      links.visit = browser.order;
      browser.order.append(record, scheduled, stepOf(record, links), links.before);
      return;
    }
    if (browser.barrier != null) {
      StepCompletion step = links.step == null ? new StepCompletion(record) : links.step;
      if (browser.barrier.startedBefore(step) && browser.barrier.endedBefore(step)) {
        links.before.add(browser.barrier);
      }
    }
    boolean firstPage =
        !browser.hasStarted
            && response != null
            && BodyKind.of(response.headers().first("Content-Type")) == BodyKind.HTML;
    browser.hasStarted = true;
    if (firstPage
        || (RecordedRequest.isWrite(record)
            && browser.routes.size() < MAX_BARRIER_ROUTES
            && browser.routes.add(PathTemplates.of(record.uri()))
            && (hasHeaders || hasPassword(record)))) {
      browser.barrier = stepOf(record, links);
    }
  }

  /** With no recorded answer, nothing else shows that the later requests came after its end. */
  private static boolean hasPassword(HttpRequestRecord record) {
    return MessageTree.of(record).nodes().stream()
        .anyMatch(
            node ->
                node.root().kind() == ContentNode.Kind.BODY && FieldName.of(node.name()).secret());
  }

  private static StepCompletion stepOf(HttpRequestRecord record, RecordDependencies links) {
    links.step = links.step == null ? new StepCompletion(record) : links.step;
    return links.step;
  }

  boolean hasSeenCookies() {
    return seenCookies;
  }

  void clear() {
    browsers.clear();
  }
}
