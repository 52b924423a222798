package dev.betastream.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;
import org.awaitility.core.TerminalFailureException;
import org.awaitility.core.ThrowingRunnable;

/** The programs that a test has started, each with a log, until it is over. */
final class Servers implements AutoCloseable {
  private final Path folder;
  private final Deque<Process> processes = new ArrayDeque<>();

  Servers(Path folder) {
    this.folder = folder;
  }

  static Path java() {
    return Path.of(System.getProperty("java.home"), "bin", "java");
  }

  void start(String name, Object... command) throws IOException {
    start(name, new ProcessBuilder(Stream.of(command).map(Object::toString).toList()));
  }

  void start(String name, ProcessBuilder command) throws IOException {
    processes.push(
        command
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start());
  }

  /** Waits until a check passes, and shows the end of a server's log if it never does. */
  void await(String name, ThrowingRunnable check) throws IOException {
    try {
      Awaitility.await()
          .atMost(Duration.ofSeconds(90))
          .pollInterval(Duration.ofMillis(500))
          .failFast(() -> !processes.stream().allMatch(Process::isAlive))
          .ignoreExceptions()
          .untilAsserted(check);
    } catch (ConditionTimeoutException | TerminalFailureException e) {
      String log =
          Files.readString(folder.resolve(name + ".log")).replaceAll("(?m)^\\s+at .*\\R", "");
      throw new AssertionError(
          e.getMessage() + "\n" + log.substring(Math.max(0, log.length() - 3000)), e);
    }
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.destroy();
      process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join().destroyForcibly();
    }
  }
}
