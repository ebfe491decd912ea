package dev.hrrs.system.notes;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Starts the application, with its database in the working directory. */
@SpringBootApplication(proxyBeanMethods = false)
public final class NotesApplication {
  private NotesApplication() {}

  public static void main(String[] arguments) {
    SpringApplication.run(NotesApplication.class, arguments);
  }
}
