package dev.betastream.model.limits;

/** A model, or a file given with it, is wrong. The message tells the user what and where. */
public final class ModelException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public ModelException(String message) {
    super(message);
  }
}
