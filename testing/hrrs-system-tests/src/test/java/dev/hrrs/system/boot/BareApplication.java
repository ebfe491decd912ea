package dev.hrrs.system.boot;

import java.net.HttpURLConnection;
import java.net.URI;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts, calls itself, prints the statuses, and stops. */
@SpringBootApplication(proxyBeanMethods = false)
@SuppressWarnings("PrivateConstructorForUtilityClass") // Spring makes a bean of it.
public class BareApplication {
  public static void main(String[] arguments) throws Exception {
    try (ConfigurableApplicationContext application =
        SpringApplication.run(BareApplication.class, arguments)) {
      String port = application.getEnvironment().getProperty("local.server.port");
      for (String path : port == null ? new String[0] : new String[] {"/hi", "/hrrs"}) {
        HttpURLConnection call =
            (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + path).toURL().openConnection();
        System.out.println(path + " gave " + call.getResponseCode());
        call.disconnect();
      }
    }
  }
}
