package dev.betastream.cli;

import dev.betastream.engine.ResultKind;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --emit} of the commands that can print any kind of result. */
final class EmitOption {
  @Option(
      names = "--emit",
      paramLabel = "KIND",
      description = "What to print: ${COMPLETION-CANDIDATES}. The default is estimates.")
  @Nullable ResultKind given;

  ResultKind kind() {
    return given == null ? ResultKind.ESTIMATES : given;
  }
}
