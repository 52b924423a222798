package dev.betastream;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The lists in src/test/resources/released of what users may rely on. A run with -Drelease adds to
 * them what the build offers now, and never removes a line.
 */
public final class Released {
  public static final Path FOLDER = Path.of("src/test/resources/released");

  private Released() {}

  /** Fails if a line of the list is not among what is offered now. */
  public static void requireStillOffered(String list, Collection<String> offered)
      throws IOException {
    Path file = FOLDER.resolve(list);
    SortedSet<String> released =
        new TreeSet<>(Files.exists(file) ? Files.readAllLines(file) : List.of());
    if (System.getProperty("release") != null) {
      released.addAll(offered);
      Files.write(file, released);
    }
    assertThat(released).isNotEmpty();
    released.removeAll(Set.copyOf(offered));
    assertThat(released).as("released in %s, and no longer offered", list).isEmpty();
  }
}
