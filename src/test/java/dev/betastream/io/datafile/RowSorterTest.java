package dev.betastream.io.datafile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RowSorterTest {
  @Test
  void sortsStablyAcrossSpilledRuns() {
    long[] keys = new Random(1).longs(2000, 0, 50).toArray();
    List<String> sorted = new ArrayList<>();
    try (RowSorter sorter = new RowSorter(10_000)) {
      for (int line = 0; line < keys.length; line++) {
        sorter.add(keys[line], new FileRow.Raw(line, ("row " + line).getBytes(UTF_8), ""));
      }
      sorter.drainTo(row -> sorted.add(new String(row.bytes(), UTF_8)));
    }
    assertThat(sorted)
        .isEqualTo(
            IntStream.range(0, keys.length)
                .boxed()
                .sorted(Comparator.comparingLong(line -> keys[line]))
                .map(line -> "row " + line)
                .toList());
  }
}
