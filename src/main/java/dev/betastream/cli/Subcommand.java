package dev.betastream.cli;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParentCommand;

/** What every command has: the console of the {@link Main} that runs it. */
abstract class Subcommand implements Runnable {
  @ParentCommand private @Nullable Main main;

  final Console console() {
    return requireNonNull(main).console;
  }
}
