package dev.hrrs.junit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.CallReport;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.report.DiffReports;
import dev.hrrs.replayer.Answer;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.StubHeaders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/** Gives JUnit one test for each session. */
final class SessionTests implements TestTemplateInvocationContextProvider {
  private static final String ACCEPT = "hrrs.accept";

  @Override
  public boolean supportsTestTemplate(ExtensionContext context) {
    return AnnotationSupport.isAnnotated(context.getTestMethod(), RecordedSessions.class);
  }

  @Override
  public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(
      ExtensionContext context) {
    RecordedSessions given =
        AnnotationSupport.findAnnotation(context.getTestMethod(), RecordedSessions.class)
            .orElseThrow();
    try {
      Expectations expectations = new Expectations(given.value());
      if (expectations.recorded().isEmpty()) {
        throw new IOException(given.value() + ": it holds no request to the application");
      }
      return Sessions.of(
              expectations.recorded(),
              given.sessionKey().isEmpty() ? null : SessionKey.parse(given.sessionKey()))
          .stream()
          .map(session -> new SessionTest(given, expectations, session));
    } catch (IOException unreadable) {
      throw new UncheckedIOException("hrrs: " + Text.cause(unreadable), unreadable);
    }
  }

  private record SessionTest(
      RecordedSessions given, Expectations expectations, List<HttpRequestRecord> session)
      implements TestTemplateInvocationContext, BeforeTestExecutionCallback {
    @Override
    public String getDisplayName(int number) {
      HttpRequestRecord first = session.get(0);
      return "session "
          + number
          + ": "
          + first.method()
          + " "
          + Text.printable(HttpSyntax.path(first.uri()))
          + (session.size() == 1 ? "" : " and " + (session.size() - 1) + " more");
    }

    @Override
    public List<Extension> getAdditionalExtensions() {
      return List.of(this);
    }

    @Override
    public void beforeTestExecution(ExtensionContext context) throws IOException {
      String port =
          SpringExtension.getApplicationContext(context)
              .getEnvironment()
              .getProperty("local.server.port");
      if (port == null) {
        throw new IllegalStateException(
            "hrrs: the application has no port; give @SpringBootTest(webEnvironment ="
                + " RANDOM_PORT)");
      }
      List<HttpRequestRecord> live = new ArrayList<>();
      Diff diff =
          Diff.of("http://localhost:" + port)
              .stubbed()
              .observing(answer -> live.add(asExpectation(answer)));
      List.of(given.ignore()).forEach(diff::ignore);
      DiffSummary summary =
          diff.run(() -> HttpRequestRecordReader.of(expectations.expectedOf(session)));
      boolean whole =
          summary.errors().isEmpty()
              && !summary.inconclusive()
              && summary.compared() == session.size();
      if (whole && summary.findings().isEmpty()) {
        return;
      }
      String advice = "To accept the new answers, run again with -D" + ACCEPT + "=true.";
      if (!whole) {
        advice = "Not every request could be compared, so nothing can be accepted.";
      } else if (live.stream().anyMatch(SessionTest::hadUnansweredCall)) {
        advice =
            "A call had no recorded answer, so these answers cannot be accepted. If the call is"
                + " meant, record again.";
      } else if (Boolean.getBoolean(ACCEPT)) {
        expectations.accept(live);
        context.publishReportEntry("hrrs", "accepted into " + expectations.acceptedFile);
        return;
      }
      throw new AssertionError(DiffReports.text(summary) + "\n" + advice);
    }

    private static HttpRequestRecord asExpectation(Answer answer) throws IOException {
      Payload calls = answer.stubReport();
      HttpRequestRecord sent = answer.sent();
      // Links in the answer name the port of this run.
      return sent.toBuilder()
          .id(answer.recorded().id())
          .headers(
              sent.headers()
                  .without(StubHeaders.RECORD)
                  .with("Host", URI.create(answer.sample().target()).getAuthority()))
          .response(answer.live())
          .fields(calls == null ? Map.of() : Map.of(CallReport.EXPECTED, calls.text()))
          .build();
    }

    private static boolean hadUnansweredCall(HttpRequestRecord exchange) {
      try {
        return CallReport.parse(
                String.valueOf(exchange.fields().get(CallReport.EXPECTED)).getBytes(UTF_8))
            .made()
            .stream()
            .anyMatch(call -> !call.answered());
      } catch (IOException absent) {
        return true;
      }
    }
  }
}
