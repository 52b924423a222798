package dev.betastream.kafka;

import dev.betastream.io.datafile.DataFile;
import dev.betastream.io.datafile.FileRow;
import dev.betastream.io.wire.Fields;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.model.Model;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.NumberText;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Puts a data file's rows on a model's input topic, as JSON keyed by series. */
public final class FileSender {
  private FileSender() {}

  /** Refuses a model that would reject all that is sent. */
  public static void requireJsonInput(Model model) {
    if (model.input().format() == Model.Encoding.AVRO) {
      throw new ModelException(
          "files are sent as JSON, and this model has input.format: avro; auto takes both");
    }
  }

  /** Sends every row, usable or not, so that the service accounts for all. Gives their number. */
  public static long send(Cluster cluster, Model model, DataFile file) {
    Topics.create(cluster, List.of(model.input().topic()), model.partitions());
    ObservationReader reader = new ObservationReader(model);
    AtomicLong sent = new AtomicLong();
    AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    try (KafkaProducer<String, byte[]> producer = cluster.producer()) {
      file.forEach(
          row -> {
            byte[] bytes = row.bytes();
            byte[] value =
                bytes.length > Limits.RECORD_BYTES
                    ? Arrays.copyOf(bytes, Limits.RECORD_BYTES + 1)
                    : bytes;
            var unused =
                producer.send(
                    new ProducerRecord<>(model.input().topic(), key(model, reader, row), value),
                    (metadata, error) -> {
                      if (error == null) {
                        sent.incrementAndGet();
                      } else {
                        failure.compareAndSet(null, error);
                      }
                    });
            requireNone(failure.get(), sent);
          });
    }
    requireNone(failure.get(), sent);
    return sent.get();
  }

  private static @Nullable String key(Model model, ObservationReader reader, FileRow row) {
    try {
      Fields fields = row.fields();
      String key = FileRow.keyOf(fields);
      String series = reader.series(fields, key);
      return model.seriesFields().contains(Model.KEY) ? key : series;
    } catch (Rejection e) {
      return null;
    }
  }

  private static void requireNone(@Nullable Exception failure, AtomicLong sent) {
    if (failure != null) {
      throw new ServiceException(
          "sending failed after " + NumberText.counted(sent.get(), "row"), failure);
    }
  }
}
