package dev.betastream.cli;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;

/**
 * Closes what a command has started, last first, when the command ends or the process is told to.
 */
final class Resources implements AutoCloseable {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final Console console;
  private final Thread hook = new Thread(this::closeAll, "shutdown");

  Resources(Console console) {
    this.console = console;
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Starts something. A signal that comes meanwhile waits, and then closes it too. */
  synchronized <T extends AutoCloseable> T start(Supplier<T> starter) {
    T resource = starter.get();
    open.push(resource);
    return resource;
  }

  @Override
  public void close() {
    closeAll();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The process is already stopping, and the hook has nothing left to do.
    }
  }

  private synchronized void closeAll() {
    while (!open.isEmpty()) {
      try {
        open.pop().close();
      } catch (Exception e) {
        console.note("betastream: while stopping: " + e);
      }
    }
  }
}
