package dev.betastream.engine;

/** A stored state cannot be opened. The service must stop, since going on would lose it. */
public final class StateException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  StateException(String series, String fault) {
    super("the stored state of series '" + series + "' " + fault);
  }
}
