package dev.betastream.streams;

import dev.betastream.format.ObservationReader;
import dev.betastream.format.RecordDecoder;
import dev.betastream.model.Limits;
import dev.betastream.model.Model;
import dev.betastream.model.Rejection;
import java.util.Arrays;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Keys each input record by its series. A record that names none goes on under an empty key, so
 * that {@link SeriesProcessor} is the one place that rejects.
 */
final class Router extends ContextualProcessor<byte[], byte[], String, Parcel> {
  /** Enough for any key that is short enough to name a series, and to tell that a longer is not. */
  private static final int KEY_BYTES = 4 * (Limits.SERIES_NAME_LENGTH + 1);

  private final Model model;
  private final RecordDecoder decoder;
  private final ObservationReader reader;
  private final Placement placement;

  Router(Model model, Placement placement) {
    this.model = model;
    this.placement = placement;
    decoder = new RecordDecoder(model.input());
    reader = new ObservationReader(model);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    RecordMetadata origin = context().recordMetadata().orElseThrow();
    Parcel parcel =
        new Parcel(
            origin.partition(),
            origin.offset(),
            record.timestamp(),
            model.seriesFields().contains(Model.KEY) ? cut(record.key(), KEY_BYTES) : null,
            cut(record.value(), Limits.RECORD_BYTES + 1));
    String series;
    try {
      series = reader.series(decoder.decode(parcel.value), parcel.keyText());
      placement.check(series, origin.partition());
    } catch (Rejection e) {
      series = "";
    }
    // Retention would soon delete results that kept an old timestamp, and the input's headers,
    // such as a schema's id, would be wrong on them.
    context()
        .forward(
            new Record<>(series, parcel, context().currentSystemTimeMs(), new RecordHeaders()));
  }

  /** An oversized record must still fit the topics on its way to being rejected. */
  private static byte @Nullable [] cut(byte @Nullable [] bytes, int length) {
    return bytes == null || bytes.length <= length ? bytes : Arrays.copyOf(bytes, length);
  }
}
