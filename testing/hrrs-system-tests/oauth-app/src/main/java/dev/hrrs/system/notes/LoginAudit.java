package dev.hrrs.system.notes;

import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.security.authentication.event.InteractiveAuthenticationSuccessEvent;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.session.SessionDestroyedEvent;
import org.springframework.stereotype.Component;

/** Stores who logged in and out, since a logout that ended no session redirects just the same. */
@Component
final class LoginAudit {
  private final JdbcClient database;

  LoginAudit(JdbcClient database) {
    this.database = database;
  }

  @EventListener
  void loggedIn(InteractiveAuthenticationSuccessEvent event) {
    store(event.getAuthentication(), "logged in");
  }

  @EventListener
  void loggedOut(SessionDestroyedEvent event) {
    for (SecurityContext context : event.getSecurityContexts()) {
      Authentication user = context.getAuthentication();
      if (user != null) {
        store(user, "logged out");
      }
    }
  }

  private void store(Authentication user, String event) {
    database
        .sql("insert into login_audit (username, event) values (?, ?)")
        .params(user.getName(), event)
        .update();
  }
}
