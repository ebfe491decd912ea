package dev.hrrs.replayer.internal.session;

import dev.hrrs.replayer.Accounts;
import dev.hrrs.replayer.spi.Shard;
import dev.hrrs.rules.SessionKey;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How records are tied into sessions, and how those are spread.
 *
 * @param fields the values that replace those of fields, by name
 * @param quoteAnswers whether a report may show the start of a live answer
 */
public record SessionSettings(
    boolean correlate,
    @Nullable SessionKey key,
    int copies,
    boolean split,
    Shard shard,
    boolean scheduled,
    boolean sendUnresolved,
    List<ExtractionRule> extractions,
    Map<String, String> fields,
    @Nullable Accounts accounts,
    boolean quoteAnswers) {}
