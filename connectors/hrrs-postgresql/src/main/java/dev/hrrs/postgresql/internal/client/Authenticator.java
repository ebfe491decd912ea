package dev.hrrs.postgresql.internal.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.ongres.scram.client.ScramClient;
import com.ongres.scram.common.exception.ScramException;
import com.ongres.scram.common.exception.ScramRuntimeException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import java.io.IOException;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Answers a server's requests for a password: in clear text, by MD5, or by SCRAM-SHA-256. */
public final class Authenticator {
  public static final int OK = 0;
  public static final int CLEAR_TEXT = 3;
  public static final int MD5 = 5;
  public static final int SASL = 10;
  private static final int SASL_CONTINUE = 11;
  private static final int SASL_FINAL = 12;

  /** Far above any real setting, and a few seconds of work. */
  private static final int MAX_ITERATIONS = 5_000_000;

  private final String user;
  private final @Nullable String password;
  private final Connection server;
  private final Consumer<IOException> onFailure;
  private @Nullable ScramClient scram;

  /** Both are {@link Octets}. */
  public Authenticator(
      String user, @Nullable String password, Connection server, Consumer<IOException> onFailure) {
    this.user = user;
    this.password = password;
    this.server = server;
    this.onFailure = onFailure;
  }

  public static ConnectException failure(String why) {
    return new ConnectException("the login failed: " + why);
  }

  public static void warmUp() {
    try {
      ScramClient client =
          ScramClient.builder()
              .advertisedMechanisms(List.of("SCRAM-SHA-256"))
              .username("*")
              .password(new char[] {'x'})
              .build();
      client.serverFirstMessage(
          "r=" + client.clientFirstMessage().getClientNonce() + "x,s=c2FsdA==,i=20000");
      client.clientFinalMessage();
    } catch (ScramException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  public static String md5(String user, String password, String salt) {
    return "md5" + md5(md5(password + user) + salt);
  }

  private static String md5(String octets) {
    return DigestUtils.md5Hex(octets.getBytes(ISO_8859_1));
  }

  public static List<String> mechanisms(PgMessage.Reader fields) {
    return Stream.generate(fields::string).takeWhile(name -> !name.isEmpty()).toList();
  }

  /** Takes an Authentication message. */
  public void answer(PgMessage request) throws IOException {
    try {
      PgMessage.Reader fields = request.read();
      int code = fields.i32();
      switch (code) {
        case OK -> {
          if (scram != null) {
            throw failure("the server did not prove that it knows the password");
          }
        }
        case CLEAR_TEXT -> send(PgMessage.of('p').string(password()));
        case MD5 -> send(PgMessage.of('p').string(md5(user, password(), fields.octets(4))));
        case SASL -> {
          scram =
              ScramClient.builder()
                  .advertisedMechanisms(mechanisms(fields))
                  .username("*")
                  .password(Octets.toText(password()).toCharArray())
                  .build();
          String first = Octets.ofText(scram.clientFirstMessage().toString());
          send(
              PgMessage.of('p')
                  .string(scram.getScramMechanism().getName())
                  .i32(first.length())
                  .octets(first));
        }
        case SASL_CONTINUE -> prove(scram(), fields.rest());
        case SASL_FINAL -> {
          scram().serverFinalMessage(fields.rest());
          scram = null;
        }
        default ->
            throw failure("the server asks for a method other than SCRAM, MD5 or a password");
      }
    } catch (ScramException
        | ScramRuntimeException
        | IllegalArgumentException
        | IllegalStateException invalid) {
      throw failure(Text.cause(invalid));
    }
  }

  /** Hashing takes milliseconds, which on the loop would count as other statements' latency. */
  @SuppressWarnings("FutureReturnValueIgnored") // The handler takes both outcomes.
  private void prove(ScramClient client, String challenge) throws ScramException, IOException {
    if (client.serverFirstMessage(challenge).getIterationCount() > MAX_ITERATIONS) {
      throw failure("the server asks for over " + MAX_ITERATIONS + " rounds of SCRAM");
    }
    CompletableFuture.supplyAsync(() -> client.clientFinalMessage().toString())
        .whenCompleteAsync(
            (proof, fault) -> {
              if (fault == null) {
                send(PgMessage.of('p').octets(proof));
              } else {
                onFailure.accept(failure(Text.cause(fault)));
              }
            },
            server.loop());
  }

  private ScramClient scram() throws IOException {
    if (scram == null) {
      throw failure("the server goes on with a SCRAM exchange that has not begun");
    }
    return scram;
  }

  private String password() throws IOException {
    if (password == null || password.isEmpty()) {
      throw failure("the server asks for a password; give it in the URL, or in PGPASSWORD");
    }
    return password;
  }

  private void send(PgMessage.Writer message) {
    server.write(message.done().whole());
    server.flush();
  }
}
