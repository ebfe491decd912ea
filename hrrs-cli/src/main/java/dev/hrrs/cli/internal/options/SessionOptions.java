package dev.hrrs.cli.internal.options;

import dev.hrrs.api.Header;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.replayer.Accounts;
import dev.hrrs.replayer.ReplayerBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How requests are tied into sessions, and what they are sent with. */
public final class SessionOptions {
  @Option(
      names = "--no-correlate",
      description = "Send cookies, tokens and ids as they were recorded.")
  boolean noCorrelate;

  @Option(
      names = "--send-unresolved",
      description = "Send a write even if an id in it has no match on the target.")
  boolean sendUnresolved;

  @Option(
      names = "--extract",
      paramLabel = "NAME=RULE",
      description = "Name a value that correlation doesn't find, by regex:RE or json:PATH.")
  List<String> extractions = new ArrayList<>();

  @Option(
      names = "--set-field",
      paramLabel = "NAME=VALUE",
      description =
          "Replace a field of queries, forms and JSON. VALUE may be env:NAME or file:PATH.")
  List<String> fields = new ArrayList<>();

  @Option(
      names = "--accounts",
      paramLabel = "FILE",
      description =
          "A CSV file with a test account for each user and copy; its columns are field names.")
  @Nullable Path accountsFile;

  private final List<Map.Entry<String, String>> fieldValues = new ArrayList<>();
  private final List<Header> hostHeaders = new ArrayList<>();
  private @Nullable Accounts accounts;
  private boolean redacts;

  /** Reads the files that the flags name. It comes before the rules are made. */
  public void prepare(RuleOptions rules) throws IOException {
    for (String field : fields) {
      int equals = field.indexOf('=');
      if (equals < 1) {
        // The text may be a password.
        throw new IllegalArgumentException("--set-field takes NAME=VALUE");
      }
      fieldValues.add(
          Map.entry(
              field.substring(0, equals),
              SecretValues.resolve("--set-field", field.substring(equals + 1))));
    }
    accounts = accountsFile == null ? null : Accounts.read(accountsFile);
    hostHeaders.addAll(rules.takeHostHeaders());
    redacts = !rules.redact.isEmpty();
  }

  public void apply(ReplayerBuilder replayer, StoreOptions stores) {
    // A rule may name a secret that only it knows for one.
    replayer.correlate(!noCorrelate).sendUnresolved(sendUnresolved).quoteAnswers(!redacts);
    for (String extraction : extractions) {
      Text.parseFlag("extract", extraction, replayer::extract);
    }
    fieldValues.forEach(field -> replayer.setField(field.getKey(), field.getValue()));
    hostHeaders.forEach(header -> replayer.setHeader(header.name(), header.value()));
    if (accounts != null) {
      replayer.accounts(accounts);
    }
    if (stores.sessionKey != null) {
      replayer.sessionKey(stores.sessionKey);
    }
  }
}
