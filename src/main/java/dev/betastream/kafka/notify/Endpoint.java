package dev.betastream.kafka.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.io.wire.PlainJson;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** An address that takes JSON. It may hold a secret, so no message has any part of it. */
final class Endpoint {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final HttpRequest.Builder request;

  /** A user and password in the address are sent by basic authentication. */
  Endpoint(URI address) {
    String user = address.getRawUserInfo();
    request =
        HttpRequest.newBuilder(
                user == null
                    ? address
                    : URI.create(address.toString().replaceFirst(Pattern.quote(user + "@"), "")))
            .header("Content-Type", "application/json");
    if (user != null) {
      request.header(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(address.getUserInfo().getBytes(UTF_8)));
    }
  }

  /**
   * Gives the fault, in words that follow the receiver's name, or null if the message was taken.
   */
  @Nullable String post(Object body) throws InterruptedException {
    var answer =
        client.sendAsync(
            request
                .copy()
                .POST(HttpRequest.BodyPublishers.ofByteArray(PlainJson.toBytes(body)))
                .build(),
            HttpResponse.BodyHandlers.discarding());
    try {
      int status = answer.get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS).statusCode();
      return status / 100 == 2 ? null : "answered with the status " + status;
    } catch (TimeoutException e) {
      answer.cancel(true);
      return "did not answer within " + TIMEOUT.toSeconds() + " s";
    } catch (ExecutionException e) {
      return e.getCause() instanceof SSLException
          ? "could not be reached securely; is its certificate trusted?"
          : "could not be reached";
    }
  }
}
