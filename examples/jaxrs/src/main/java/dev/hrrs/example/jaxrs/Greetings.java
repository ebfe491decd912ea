package dev.hrrs.example.jaxrs;

import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;

/** The application's one resource. */
@Path("/hello")
@Produces("text/plain;charset=UTF-8")
public final class Greetings {
  @GET
  public String byQuery(@QueryParam("name") String name) {
    return "Hello, " + name;
  }

  @POST
  public String byForm(@FormParam("name") String name) {
    return byQuery(name);
  }
}
