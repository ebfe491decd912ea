package dev.hrrs.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import dev.hrrs.servlet.HrrsServlet;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.EnumSet;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.jspecify.annotations.Nullable;
import org.zalando.logbook.Logbook;
import org.zalando.logbook.core.DefaultHttpLogFormatter;
import org.zalando.logbook.core.DefaultSink;
import org.zalando.logbook.core.StreamHttpLogWriter;
import org.zalando.logbook.servlet.LogbookFilter;

/** A Tomcat that does as little as it can, so that a filter's share shows in full. */
final class MeasuredServer {
  static final String OUTPUT = "output.csv";

  /** What stands in front of the servlet. */
  enum Variant {
    BARE,
    DISABLED,
    RECORDING,
    ROTATING,
    LOGBOOK
  }

  private MeasuredServer() {}

  public static void main(String[] arguments) throws IOException, LifecycleException {
    Filter filter = filter(Variant.valueOf(arguments[0]));
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(".");
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat.getConnector().setProperty("maxKeepAliveRequests", "-1");
    tomcat
        .addContext("", null)
        .addServletContainerInitializer(
            (classes, context) -> {
              context.addServlet("application", new Application()).addMapping("/*");
              context.addServlet("hrrs", HrrsServlet.class).addMapping("/hrrs");
              if (filter != null) {
                context
                    .addFilter("measured", filter)
                    .addMappingForUrlPatterns(EnumSet.allOf(DispatcherType.class), false, "/*");
              }
            },
            null);
    tomcat.start();
    System.out.println("port " + tomcat.getConnector().getLocalPort() + " is open");
    // Standard input closes when the benchmark ends, however it ends.
    System.in.readAllBytes();
    System.exit(0);
  }

  private static @Nullable Filter filter(Variant variant) throws IOException {
    HrrsFilterBuilder hrrs = HrrsFilter.builder().output(OUTPUT);
    return switch (variant) {
      case BARE -> null;
      case DISABLED -> hrrs.build();
      case RECORDING -> hrrs.enabled(true).build();
      case ROTATING -> hrrs.enabled(true).rotateSize(256L << 20).maxTotalSize(1L << 30).build();
      case LOGBOOK ->
          new LogbookFilter(
              Logbook.builder()
                  .sink(
                      new DefaultSink(
                          new DefaultHttpLogFormatter(),
                          new StreamHttpLogWriter(
                              new PrintStream(
                                  new BufferedOutputStream(
                                      new FileOutputStream(OUTPUT, true), 256 << 10),
                                  false,
                                  UTF_8))))
                  .build());
    };
  }

  private static final class Application extends HttpServlet {
    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      long length =
          request.getMethod().equals("GET")
              ? 0
              : request.getInputStream().transferTo(OutputStream.nullOutputStream());
      response.setContentType("application/json");
      response
          .getOutputStream()
          .write(("{\"received\":" + length + ",\"status\":\"accepted\"}").getBytes(UTF_8));
    }
  }
}
