package dev.betastream.kafka.client;

/** An answer needs more of a topic than has been read so far. Asking again will give it. */
public final class NotKnownYet extends RuntimeException {
  private static final long serialVersionUID = 1;

  public NotKnownYet() {
    super("the results are still being read; ask again in a moment", null, false, false);
  }
}
