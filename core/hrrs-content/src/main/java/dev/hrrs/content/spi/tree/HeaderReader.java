package dev.hrrs.content.spi.tree;

import dev.hrrs.api.Header;
import dev.hrrs.content.spi.coding.Escaping;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the cookies, URLs and tokens in headers. */
final class HeaderReader {
  private static final Set<String> URLS = Set.of("location", "content-location", "referer");
  private static final Pattern LINK =
      Pattern.compile("<([^<>\\s]++)>|(?i:url)=['\"]?([^'\"\\s]++)");
  private static final Pattern CREDENTIALS = Pattern.compile("[\\w-]++ ++(\\S++)");

  private static final Pattern ITEM = Pattern.compile("[^,\\s]++");

  private HeaderReader() {}

  /** {@code name} is in lower case. */
  static TreeBuilder.Layer of(String name) {
    return switch (name) {
      case "cookie" -> HeaderReader::readCookies;
      case "set-cookie" -> HeaderReader::readSetCookies;
      case "link", "refresh" -> HeaderReader::readLinks;
      case "authorization" -> HeaderReader::readCredentials;
      default ->
          URLS.contains(name)
              ? UrlReader::read
              : MessageHeaders.describesTransfer(name)
                  ? TreeBuilder.Layer.NONE
                  : ReaderSelection::readValue;
    };
  }

  /** Lists of names hold no values, though they may seem to. */
  static TreeBuilder.Layer forRewriting(Header header) {
    String name = header.name().toLowerCase(Locale.ROOT);
    if (name.equals("sec-websocket-protocol")) {
      return HeaderReader::readProtocols;
    }
    if (name.endsWith("cookie") && name.length() <= "set-cookie".length()) {
      return of(name);
    }
    if (name.equals("link") || name.equals("refresh")) {
      return HeaderReader::readLinks;
    }
    if (URLS.contains(name)) {
      return UrlReader::read;
    }
    return name.startsWith("accept")
            || name.startsWith("access-control-")
            || name.equals("permissions-policy")
        ? TreeBuilder.Layer.NONE
        : TextLayers::read;
  }

  /** A browser's script can send a token only here, and puts its name before it. */
  private static void readProtocols(TreeBuilder tree, String text) {
    String before = "";
    for (Matcher item = ITEM.matcher(text); item.find(); before = item.group()) {
      tree.addText(
          ContentNode.Kind.WORD,
          before,
          text,
          item.start(),
          item.end(),
          Escaping.NONE,
          TextLayers::read);
    }
  }

  private static void readCookies(TreeBuilder tree, String text) {
    CookieSyntax.inCookie(text).forEach(cookie -> add(tree, text, cookie));
  }

  private static void readSetCookies(TreeBuilder tree, String text) {
    CookieSyntax.inSetCookie(text).forEach(cookie -> add(tree, text, cookie));
  }

  /** A cookie is not decoded, since only its server knows how. */
  private static void add(TreeBuilder tree, String text, CookieSyntax.Cookie cookie) {
    tree.addText(
        ContentNode.Kind.COOKIE,
        cookie.name(),
        text,
        cookie.from(),
        cookie.from() + cookie.value().length(),
        Escaping.NONE,
        ReaderSelection::readValue);
  }

  private static void readLinks(TreeBuilder tree, String text) {
    for (Matcher link = LINK.matcher(text); link.find(); ) {
      int group = link.group(1) == null ? 2 : 1;
      tree.addText(
          ContentNode.Kind.VALUE,
          "",
          text,
          link.start(group),
          link.end(group),
          Escaping.NONE,
          UrlReader::read);
    }
  }

  private static void readCredentials(TreeBuilder tree, String text) {
    Matcher parts = CREDENTIALS.matcher(text);
    if (parts.matches()) {
      tree.addText(
          ContentNode.Kind.VALUE,
          "authorization",
          text,
          parts.start(1),
          parts.end(1),
          Escaping.NONE,
          WordReader::read);
    } else {
      WordReader.read(tree, text);
    }
  }
}
