package dev.betastream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.model.limits.ModelException;
import java.security.MessageDigest;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Who may see the pages and the API.
 *
 * @param token null only on loopback
 */
public record Access(String host, @Nullable String token) {
  public static final String LOOPBACK = "127.0.0.1";
  public static final String TOKEN_VARIABLE = "BETASTREAM_TOKEN";

  private static final int SHORTEST_TOKEN = 16;

  /** Refuses to go off loopback without a token. */
  public Access {
    if (token == null && !isLoopback(host)) {
      throw new ModelException(
          "--http-host "
              + host
              + " is not loopback, so the pages need a token; set the environment variable "
              + TOKEN_VARIABLE);
    }
    if (token != null && token.length() < SHORTEST_TOKEN) {
      throw new ModelException(
          TOKEN_VARIABLE + " must have at least " + SHORTEST_TOKEN + " characters");
    }
  }

  /**
   * The token comes as a bearer's, or as the password that a browser asks for. Without one, the
   * request must have been for a loopback name: another site could point its own name here.
   */
  boolean admits(@Nullable String authorization, @Nullable String hostHeader) {
    if (token == null) {
      return hostHeader != null && isLoopback(hostHeader.replaceFirst(":\\d+$", ""));
    }
    String[] parts = authorization == null ? new String[0] : authorization.split(" ", 2);
    if (parts.length < 2) {
      return false;
    }
    try {
      String given =
          parts[0].equalsIgnoreCase("Basic")
              ? new String(Base64.getDecoder().decode(parts[1]), UTF_8).replaceFirst("^[^:]*:", "")
              : parts[1];
      return MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return host;
  }

  private static boolean isLoopback(String name) {
    return name.matches("(?i)localhost|127(\\.\\d{1,3}){3}|\\[?::1]?");
  }
}
