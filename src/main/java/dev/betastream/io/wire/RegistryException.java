package dev.betastream.io.wire;

/**
 * The schema registry has refused something that waiting will not mend, or the wait has been ended.
 */
public final class RegistryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  RegistryException(String message) {
    super(message);
  }
}
