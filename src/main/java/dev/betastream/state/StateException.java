package dev.betastream.state;

import java.nio.BufferUnderflowException;
import java.util.function.Supplier;

/** A stored state cannot be opened. The service must stop, since going on would lose it. */
public final class StateException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  private static final String REMEDY =
      " go back to that model, or rebuild from the input topic: give this one a new name, and set"
          + " input.topic to the old topic";

  /** Whether the message is only the predicate of a sentence about some series' state. */
  private final boolean lacksSubject;

  private StateException(String message, boolean lacksSubject) {
    super(message);
    this.lacksSubject = lacksSubject;
  }

  /**
   * The whole store was written under a model that differs in these ways. The text leads on to the
   * remedy.
   */
  public static StateException ofAnotherModel(String differences) {
    return new StateException(
        "the stored state is of another model: " + differences + REMEDY, false);
  }

  /** One series was written under a model with, for example, "other dynamics". */
  public static StateException fromModelWith(String difference) {
    return new StateException("comes from a model with " + difference + ";" + REMEDY, true);
  }

  public static StateException fromNewerRelease(String found) {
    return new StateException("has " + found + "; run the release that wrote it", true);
  }

  /**
   * Opens some of a series' state, and turns any failure into an exception that names the series.
   */
  public static <T> T naming(String series, Supplier<T> opening) {
    try {
      return opening.get();
    } catch (StateException e) {
      throw e.lacksSubject ? about(series, String.valueOf(e.getMessage())) : e;
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw about(series, "is damaged: it ends too soon");
    } catch (RuntimeException e) {
      throw about(series, "is damaged: " + e);
    }
  }

  private static StateException about(String series, String fault) {
    return new StateException("the stored state of series '" + series + "' " + fault, false);
  }
}
