package dev.hrrs.example.jaxrs;

import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsServlet;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import java.io.IOException;
import java.nio.file.Files;
import java.util.EnumSet;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.servlet.ServletContainer;

/** Run as {@code java -jar greeter.jar [PORT [OUTPUT]]}. */
public final class GreeterServer {
  private GreeterServer() {}

  private static void setUp(ServletContext context, String output) {
    FilterRegistration.Dynamic recorder =
        context.addFilter("hrrs", HrrsFilter.builder().output(output).build());
    recorder.setAsyncSupported(true);
    recorder.addMappingForUrlPatterns(EnumSet.allOf(DispatcherType.class), false, "/*");
    context.addServlet("hrrs", HrrsServlet.class).addMapping("/hrrs");

    context
        .addServlet("jersey", new ServletContainer(new ResourceConfig(Greetings.class)))
        .addMapping("/*");
  }

  public static void main(String[] arguments) throws IOException, LifecycleException {
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(Files.createTempDirectory("greeter").toString());
    tomcat.setPort(arguments.length > 0 ? Integer.parseInt(arguments[0]) : 8080);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    String output = arguments.length > 1 ? arguments[1] : "traffic.csv";
    tomcat
        .addContext("", null)
        .addServletContainerInitializer((classes, context) -> setUp(context, output), null);
    tomcat.start();
    // Stopping the server is what flushes the last records.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(tomcat)));
    System.out.println(
        "Listening on http://127.0.0.1:" + tomcat.getConnector().getLocalPort() + "/hello");
    tomcat.getServer().await();
  }

  private static void stop(Tomcat tomcat) {
    try {
      tomcat.stop();
    } catch (LifecycleException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
