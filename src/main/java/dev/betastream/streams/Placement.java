package dev.betastream.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.format.Text;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.utils.Utils;
import org.slf4j.LoggerFactory;

/** Watches input that is declared keyed for records that are not on their series' partition. */
interface Placement {
  /** For input that is repartitioned, where any partition will do. */
  Placement ANYWHERE = (series, partition) -> {};

  void check(String series, int partition);

  /** Expects each series where Kafka's Java producer puts a key of that name. */
  static Placement byJavaHash(int partitions, Meters meters) {
    AtomicBoolean warned = new AtomicBoolean();
    return (series, partition) -> {
      if (Utils.toPositive(Utils.murmur2(series.getBytes(UTF_8))) % partitions != partition) {
        meters.countMisplaced();
        if (!warned.getAndSet(true)) {
          LoggerFactory.getLogger(Placement.class)
              .warn(
                  "Series {} arrived on partition {}, where a Java producer would not put it. If"
                      + " its records can arrive on several partitions, remove input.keyed.",
                  Text.printable(Text.quoted(series)),
                  partition);
        }
      }
    };
  }
}
