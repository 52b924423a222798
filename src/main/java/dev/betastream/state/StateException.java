package dev.betastream.state;

/** A stored state cannot be opened. The service must stop, since going on would lose it. */
public final class StateException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public static final String REMEDY =
      "; go back to that model, or rebuild from the input topic: give this one a new name, and set"
          + " input.topic to the old topic";

  public StateException(String message) {
    super(message);
  }

  public StateException(String series, String fault) {
    super("the stored state of series '" + series + "' " + fault);
  }
}
