package dev.hrrs.servlet;

import dev.hrrs.testing.WireClient;
import dev.hrrs.testing.WireMessage;
import io.undertow.Undertow;
import io.undertow.UndertowOptions;
import io.undertow.servlet.Servlets;
import io.undertow.servlet.api.DeploymentInfo;
import io.undertow.servlet.api.DeploymentManager;
import io.undertow.servlet.api.ServletContainerInitializerInfo;
import io.undertow.servlet.util.ImmediateInstanceFactory;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.MultipartConfigElement;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletContainerInitializer;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletRegistration;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.catalina.Context;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.apache.coyote.http2.Http2Protocol;
import org.apache.tomcat.util.descriptor.web.ErrorPage;
import org.eclipse.jetty.ee11.servlet.ErrorPageErrorHandler;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.http2.server.HTTP2CServerConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;

/** An application on a real container, on a free loopback port. */
record Deployment(int port, Closeable stop) implements Closeable {
  static final int PAGED_STATUS = 409;
  static final String ERROR_PAGE = "/error-page";

  /** Maps the filter as the manual says to. */
  static void register(ServletContext context, Filter filter, Map<String, String> initParams) {
    FilterRegistration.Dynamic registration = context.addFilter("hrrs", filter);
    registration.setAsyncSupported(true);
    registration.setInitParameters(initParams);
    registration.addMappingForUrlPatterns(EnumSet.allOf(DispatcherType.class), true, "/*");
    context.addServlet("hrrs-endpoint", HrrsServlet.class).addMapping("/hrrs");
  }

  static void register(ServletContext context, Servlet application) {
    ServletRegistration.Dynamic registration = context.addServlet("application", application);
    registration.setAsyncSupported(true);
    registration.setMultipartConfig(
        new MultipartConfigElement(System.getProperty("java.io.tmpdir")));
    registration.addMapping("/*");
  }

  @Override
  public void close() throws IOException {
    stop.close();
  }

  private static Closeable stopping(AutoCloseable server) {
    return () -> {
      try {
        server.close();
      } catch (Exception failure) {
        throw new IOException(failure);
      }
    };
  }

  /**
   * The containers. Each has an error page for 409 and for {@link UnsupportedOperationException}.
   */
  enum On {
    TOMCAT {
      @Override
      Deployment start(Path directory, ServletContainerInitializer setUp) throws Exception {
        java.util.logging.LogManager.getLogManager().reset();
        Tomcat tomcat = new Tomcat();
        tomcat.setBaseDir(directory.resolve("tomcat").toString());
        tomcat.setPort(0);
        Connector connector = tomcat.getConnector();
        connector.setProperty("address", "127.0.0.1");
        connector.setProperty("compression", "on");
        connector.addUpgradeProtocol(new Http2Protocol());
        Context context = tomcat.addContext("", null);
        context.addServletContainerInitializer(setUp, null);
        ErrorPage byStatus = new ErrorPage();
        byStatus.setErrorCode(PAGED_STATUS);
        ErrorPage byException = new ErrorPage();
        byException.setExceptionType(UnsupportedOperationException.class.getName());
        for (ErrorPage page : List.of(byStatus, byException)) {
          page.setLocation(ERROR_PAGE);
          context.addErrorPage(page);
        }
        tomcat.start();
        // Tomcat has set these for good, and the next test's directory is another.
        System.clearProperty("catalina.home");
        System.clearProperty("catalina.base");
        return new Deployment(
            connector.getLocalPort(),
            stopping(
                () -> {
                  tomcat.stop();
                  tomcat.destroy();
                }));
      }
    },
    // Since Servlet 6 {
    JETTY {
      @Override
      Deployment start(Path directory, ServletContainerInitializer setUp) throws Exception {
        Server server = new Server();
        HttpConfiguration http = new HttpConfiguration();
        ServerConnector connector =
            new ServerConnector(
                server, new HttpConnectionFactory(http), new HTTP2CServerConnectionFactory(http));
        connector.setHost("127.0.0.1");
        server.addConnector(connector);
        ServletContextHandler context = new ServletContextHandler();
        context.addServletContainerInitializer(setUp);
        ErrorPageErrorHandler pages = new ErrorPageErrorHandler();
        pages.addErrorPage(PAGED_STATUS, ERROR_PAGE);
        pages.addErrorPage(UnsupportedOperationException.class, ERROR_PAGE);
        context.setErrorHandler(pages);
        server.setHandler(context);
        try {
          server.start();
        } catch (Exception failure) {
          server.stop();
          throw failure;
        }
        return new Deployment(connector.getLocalPort(), stopping(server::stop));
      }
    },
    UNDERTOW {
      @Override
      Deployment start(Path directory, ServletContainerInitializer setUp) throws Exception {
        DeploymentInfo info =
            Servlets.deployment()
                .setClassLoader(Deployment.class.getClassLoader())
                .setContextPath("/")
                .setDeploymentName("test")
                .addServletContainerInitializer(
                    new ServletContainerInitializerInfo(
                        setUp.getClass(), new ImmediateInstanceFactory<>(setUp), Set.of()))
                .addErrorPages(
                    Servlets.errorPage(ERROR_PAGE, PAGED_STATUS),
                    Servlets.errorPage(ERROR_PAGE, UnsupportedOperationException.class));
        DeploymentManager manager = Servlets.newContainer().addDeployment(info);
        manager.deploy();
        Undertow server =
            Undertow.builder()
                .addHttpListener(0, "127.0.0.1")
                .setServerOption(UndertowOptions.ENABLE_HTTP2, true)
                .setHandler(manager.start())
                .build();
        server.start();
        return new Deployment(
            ((InetSocketAddress) server.getListenerInfo().get(0).getAddress()).getPort(),
            stopping(
                () -> {
                  server.stop();
                  manager.stop();
                  manager.undeploy();
                }));
      }
    },
  // }
  ;

    abstract Deployment start(Path directory, ServletContainerInitializer setUp) throws Exception;
  }

  WireClient client() {
    return new WireClient(port);
  }

  WireMessage call(String methodAndTarget, String body, String... headers) throws IOException {
    return client().call(methodAndTarget, body, headers);
  }
}
