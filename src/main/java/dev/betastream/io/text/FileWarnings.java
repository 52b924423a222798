package dev.betastream.io.text;

import dev.betastream.model.text.UserText;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/** Warnings of how a file is read. A file is read more than once, and each is wanted once. */
final class FileWarnings {
  private static final Set<String> GIVEN = ConcurrentHashMap.newKeySet();

  private FileWarnings() {}

  static void once(String warning) {
    if (GIVEN.add(warning)) {
      LoggerFactory.getLogger(FileWarnings.class).warn(UserText.printable(warning));
    }
  }
}
