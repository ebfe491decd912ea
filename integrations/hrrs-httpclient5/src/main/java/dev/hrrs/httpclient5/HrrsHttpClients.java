package dev.hrrs.httpclient5;

import org.apache.hc.client5.http.impl.ChainElement;
import org.apache.hc.client5.http.impl.async.HttpAsyncClientBuilder;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;

/**
 * Has a client's calls recorded, or answered from stubs, as the settings of the application's
 * recorder say. Until one of those is on, it changes nothing.
 */
public final class HrrsHttpClients {
  private static final String NAME = "hrrs";

  private HrrsHttpClients() {}

  /**
   * For a classic client. Each retry and redirect is a call of its own, with its headers as they go
   * out.
   */
  public static HttpClientBuilder install(HttpClientBuilder builder) {
    return builder.addExecInterceptorAfter(ChainElement.PROTOCOL.name(), NAME, new ClassicCalls());
  }

  /**
   * For an asynchronous client. A call belongs to the request that its {@code execute} was called
   * for.
   */
  public static HttpAsyncClientBuilder install(HttpAsyncClientBuilder builder) {
    return builder
        .addExecInterceptorFirst(NAME + "-scope", AsyncCalls::rememberScope)
        .addExecInterceptorAfter(ChainElement.PROTOCOL.name(), NAME, new AsyncCalls());
  }
}
