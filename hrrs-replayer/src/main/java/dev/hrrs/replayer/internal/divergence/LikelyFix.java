package dev.hrrs.replayer.internal.divergence;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.rules.spi.PseudonymShapes;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Says what most likely made a request leave the recording, and what to do about it. */
final class LikelyFix {
  private static final Pattern PASSWORD = Pattern.compile("(?i)pass|pw|secret|credential");

  private LikelyFix() {}

  static String of(Call call, CorrelationFacts facts) {
    CorrelationFacts.MissingValue missing = facts.missing();
    RecordedResponse live = call.liveResponse();
    if (call.skipped() == null && live == null) {
      return "the target gave no answer; check that it is up, and lower the load or raise"
          + " --timeout";
    }
    if (missing != null) {
      return forMissing(missing, call.skipped() != null);
    }
    List<ContentNode> secrets = secretsIn(call.outgoing());
    Set<String> recorded =
        secretsIn(call.record()).stream().map(ContentNode::text).collect(Collectors.toSet());
    for (ContentNode secret : secrets) {
      FieldName name = FieldName.of(secret.name());
      if (!name.token() && PseudonymShapes.isPseudonym(secret.text())) {
        return "the " + secret.name() + " is a pseudonym; use --accounts or --set-field";
      }
    }
    int status = requireNonNull(live).status();
    if (status >= 500) {
      return "the target failed; its log says why";
    }
    if (secrets.stream().anyMatch(secret -> isPassword(secret.name()))) {
      return secrets.stream()
              .anyMatch(secret -> isPassword(secret.name()) && recorded.contains(secret.text()))
          ? "the target may not know this user or password; give it a test account with --accounts"
          : "the target refused the given account; check its name and password";
    }
    if (DivergenceCollector.isHarmless(call)) {
      return "the target's files or cache dates differ; that is harmless unless the file is needed";
    }
    if (facts.unissuedToken() && status != 404) {
      return "no recorded response issued its session cookie or token; record from the login on, or"
          + " give one with --http-set-header";
    }

    for (ContentNode secret : secrets) {
      if (recorded.contains(secret.text())
          && !facts.shown().contains(secret.text())
          && secret.root().kind() != ContentNode.Kind.HEADER) {
        return "no recorded response shows "
            + secret.name()
            + " in a place that can be read; name it with --extract, or compute it in a script";
      }
    }
    return forStatus(status);
  }

  private static String forMissing(CorrelationFacts.MissingValue missing, boolean skipped) {
    if (!missing.reachable()) {
      return "another shard got the value, or it lay past a limit of memory or of a recorded body;"
          + " give a --session-key or more heap, or use --send-unresolved";
    }
    String unread = missing.unread();
    if (unread != null) {
      return "the live answer that has it could not be read whole ("
          + unread
          + "); raise --max-payload-size, or remove Accept-Encoding";
    }
    return missing.id()
        ? "the target shows no row like the recorded one in that answer; give it that data, or name"
            + " the id with --extract"
            + (skipped ? "; --send-unresolved sends the recorded id" : "")
        : "the live answer lacks it, or has it elsewhere; name it with --extract";
  }

  private static String forStatus(int status) {
    return switch (status) {
      case 302, 303, 307 ->
          "the target sends this caller elsewhere; if that is its login page, the session is not"
              + " logged in, so record from the login on";
      case 401, 403 ->
          "the target refuses this caller; check the account's rights, and that the target accepts"
              + " its own host name";
      case 404, 410 ->
          "the target lacks this route or row; give it the data that the recorded server had";
      case 400, 421 ->
          "the target rejects the request, and its answer or log says why; if it is for the host"
              + " name, use --http-set-header 'Host: NAME'";
      case 409, 412, 422 ->
          "the target's data differs, perhaps from an earlier replay; restore it first";
      case 429 -> "the target limits the rate; lower the load or raise its limit";
      default ->
          "the target's data or settings differ from those of the recorded server; compare the two"
              + " answers with -o";
    };
  }

  private static boolean isPassword(String name) {
    FieldName field = FieldName.of(name);
    return field.secret() && !field.token() && !field.id() && PASSWORD.matcher(name).find();
  }

  private static List<ContentNode> secretsIn(HttpRequestRecord request) {
    return MessageTree.of(request).nodes().stream()
        .filter(
            node ->
                node.kind() == ContentNode.Kind.PARAMETER || node.kind() == ContentNode.Kind.VALUE)
        .filter(
            node ->
                !node.text().isEmpty()
                    && FieldName.of(node.name()).secret()
                    && !node.root().name().equals("referer"))
        .toList();
  }
}
