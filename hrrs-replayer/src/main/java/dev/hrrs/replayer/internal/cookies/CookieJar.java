package dev.hrrs.replayer.internal.cookies;

import dev.hrrs.api.Headers;
import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.internal.send.Call;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The cookies that one target has set for one client, kept as RFC 6265 says. There is only that
 * target, so {@code Domain} and {@code Secure} are not looked at.
 */
public final class CookieJar implements Call.RedirectCookies {
  private final List<StoredCookie> cookies = new ArrayList<>(0);

  /** The live name of each cookie that the recorded server set. It may hold a port or a hash. */
  private final Map<String, String> liveNames = new HashMap<>(0);

  /** As many as browsers keep for a site. */
  private static final int MAX_COOKIES = 180;

  public static boolean isRemoval(String setCookie) {
    List<CookieSyntax.Cookie> cookies = CookieSyntax.inSetCookie(setCookie);
    return cookies.size() == 1 && StoredCookie.isRemoval(cookies.get(0));
  }

  @Override
  public synchronized void store(String path, Headers response) {
    Instant now = Instant.now();
    for (CookieSyntax.Cookie set : cookiesSetBy(response)) {
      StoredCookie cookie = StoredCookie.of(set, path, now);
      int known = 0;
      while (known < cookies.size() && !cookies.get(known).isReplacedBy(cookie)) {
        known++;
      }
      if (known < cookies.size()) {
        cookies.set(known, cookie);
      } else {
        cookies.add(cookie);
      }
      if (cookies.size() > MAX_COOKIES) {
        cookies.remove(
            cookies.stream().filter(each -> !each.isAlive(now)).findFirst().orElse(cookies.get(0)));
      }
    }
  }

  /** Pairs the cookies of a recorded response with those of the live one. */
  public synchronized void matchNames(Headers recorded, Headers live) {
    if (recorded.first("Set-Cookie") == null) {
      return;
    }
    List<String> recordedNames =
        cookiesSetBy(recorded).stream().map(CookieSyntax.Cookie::name).toList();
    List<String> unpaired = new ArrayList<>();
    cookiesSetBy(live).stream()
        .map(CookieSyntax.Cookie::name)
        .filter(name -> !recordedNames.contains(name) && !liveNames.containsValue(name))
        .limit(MAX_COOKIES)
        .forEach(unpaired::add);
    List<String> unset = new ArrayList<>();
    for (String name : recordedNames) {
      if (liveNames.size() < MAX_COOKIES) {
        liveNames.putIfAbsent(name, name);
      }
      if (liveNames.containsKey(name) && find(liveName(name), null, null) == null) {
        unset.add(name);
      }
    }
    List<List<String>> pairs = new ArrayList<>();
    unset.forEach(name -> unpaired.forEach(other -> pairs.add(List.of(name, other))));
    pairs.sort(Comparator.comparingInt(pair -> -likeness(pair.get(0), pair.get(1))));
    for (List<String> pair : pairs) {
      if (likeness(pair.get(0), pair.get(1)) > 1
          && unset.contains(pair.get(0))
          && unpaired.contains(pair.get(1))) {
        liveNames.put(pair.get(0), pair.get(1));
        unset.removeIf(pair.get(0)::equals);
        unpaired.removeIf(pair.get(1)::equals);
      }
    }
  }

  /** Names that differ by instance share a start or an end, or else are hashes. */
  private static int likeness(String one, String other) {
    int shorter = Math.min(one.length(), other.length());
    int start = 0;
    while (start < shorter && one.charAt(start) == other.charAt(start)) {
      start++;
    }
    int end = 0;
    while (end < shorter - start
        && one.charAt(one.length() - 1 - end) == other.charAt(other.length() - 1 - end)) {
      end++;
    }
    return start + end + (ValueShapes.isRandom(one) && ValueShapes.isRandom(other) ? 2 : 0);
  }

  public synchronized boolean isEmpty() {
    return cookies.isEmpty();
  }

  private static List<CookieSyntax.Cookie> cookiesSetBy(Headers response) {
    return response.first("Set-Cookie") == null
        ? List.of()
        : response.all("Set-Cookie").stream()
            .flatMap(header -> CookieSyntax.inSetCookie(header).stream())
            .toList();
  }

  private String liveName(String recordedName) {
    return liveNames.getOrDefault(recordedName, recordedName);
  }

  /** The value of the cookie that stands for a recorded one, or null if it was never set. */
  public synchronized @Nullable String valueOf(String recordedName) {
    StoredCookie cookie = find(liveName(recordedName), null, Instant.now());
    cookie = cookie == null ? find(liveName(recordedName), null, null) : cookie;
    return cookie == null ? null : cookie.value();
  }

  private @Nullable StoredCookie find(String name, @Nullable String path, @Nullable Instant now) {
    for (int i = cookies.size() - 1; i >= 0; i--) {
      StoredCookie cookie = cookies.get(i);
      if (cookie.name().equals(name)
          && (path == null || !cookie.hasOwnPath() || cookie.isFor(path))
          && (now == null || cookie.isAlive(now))) {
        return cookie;
      }
    }
    return null;
  }

  /**
   * A recorded request's headers with the target's cookies in the place of the recorded ones.
   *
   * @param issued the cookies whose recorded value a recorded response had set
   */
  public synchronized Headers addTo(Headers request, String path, Set<String> issued) {
    // What the recorded client kept back or changed itself, it would here, too.
    return rewrite(
        request,
        path,
        name -> issued.contains(name) || !liveNames.containsKey(name),
        name -> !liveNames.containsValue(name));
  }

  @Override
  public synchronized Headers addToRedirect(Headers request, String path) {
    return rewrite(request, path, name -> true, name -> true);
  }

  @Override
  public synchronized Headers renew(Headers request, String path) {
    return rewrite(request, path, name -> true, name -> false);
  }

  private Headers rewrite(
      Headers request, String path, Predicate<String> replaces, Predicate<String> adds) {
    if (cookies.isEmpty()) {
      return request;
    }
    Instant now = Instant.now();
    List<StoredCookie> due = new ArrayList<>();
    cookies.stream().filter(cookie -> cookie.isFor(path) && cookie.isAlive(now)).forEach(due::add);
    due.sort(Comparator.comparingInt(cookie -> -cookie.path().length()));
    List<String> recorded = new ArrayList<>();
    List<String> pairs = new ArrayList<>();
    for (String header : request.all("Cookie")) {
      for (CookieSyntax.Cookie cookie : CookieSyntax.inCookie(header)) {
        recorded.add(cookie.pair());
        String name = liveName(cookie.name());
        if (!replaces.test(cookie.name()) || find(name, null, null) == null) {
          pairs.add(cookie.pair());
          due.removeIf(other -> other.name().equals(name));
          continue;
        }
        StoredCookie live =
            due.stream()
                .filter(other -> other.name().equals(name))
                .findFirst()
                .orElse(find(name, path, now));
        due.remove(live);
        if (live != null && !pairs.contains(live.pair())) {
          pairs.add(live.pair());
        }
      }
    }
    due.stream()
        .filter(cookie -> adds.test(cookie.name()))
        .forEach(cookie -> pairs.add(cookie.pair()));
    return pairs.equals(recorded)
        ? request
        : pairs.isEmpty()
            ? request.without("Cookie")
            : request.with("Cookie", String.join("; ", pairs));
  }
}
