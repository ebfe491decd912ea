package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.coding.Escaping;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Puts one run's live values into a request. */
final class Substitution {
  private final LongAdder substituted = new LongAdder();
  private final LongAdder unresolved = new LongAdder();

  HttpRequestRecord apply(HttpRequestRecord record, Links links, int run) {
    boolean same = true;
    for (Map.Entry<ValueKey, Issued> use : links.uses().entrySet()) {
      same &= use.getKey().value().equals(use.getValue().live.get(run));
    }
    if (same) {
      return record;
    }
    ValueWalker walker = Carried.walker((spot, value) -> replace(spot, value, links, run));
    Payload body = walker.bodyIfReadable(record.headers(), record.payload());
    Headers headers = walker.headers(record.headers());
    return record.toBuilder()
        .uri(walker.uri(record.uri()))
        .headers(
            body.size() == record.payload().size()
                ? headers
                : ValueWalker.withLengthOf(body, headers))
        .payload(body)
        .build();
  }

  private String replace(Spot spot, String value, Links links, int run) {
    String stem = Carried.stem(spot, value);
    for (ValueKey key : ValueKey.meanings(spot, stem, links.resource())) {
      Issued issued = links.uses().get(key);
      if (issued == null) {
        continue;
      }
      String live = issued.live.get(run);
      // A script that copies a cookie elsewhere decodes it, though the recorded value had nothing
      // to decode.
      live =
          live != null
                  && issued.isCookie
                  && spot.place() != Spot.Place.COOKIE
                  && !live.equals(stem)
                  && stem.indexOf('%') < 0
              ? Escaping.PERCENT.decode(live)
              : live;
      // A header has no escapes, so a line break from a response would start a header of its own.
      if (live == null || live.chars().anyMatch(c -> c < ' ')) {
        unresolved.increment();
        return value;
      }
      substituted.add(live.equals(stem) ? 0 : 1);
      return live + value.substring(stem.length());
    }
    return value;
  }

  Correlation counts() {
    return new Correlation(0, substituted.sum(), unresolved.sum(), 0, 0);
  }
}
