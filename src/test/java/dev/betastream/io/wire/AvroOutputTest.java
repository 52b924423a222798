package dev.betastream.io.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.engine.ResultKind;
import dev.betastream.estimation.results.NullableDoubleList;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

class AvroOutputTest {
  private static final byte[] PREFIX = {0, 0, 0, 0, 7};
  private static final List<String> TEXTS =
      List.of("", "x1", "Zürich", "東京 😀", "long".repeat(600));

  private final Random random = new Random(1);
  private final AvroOutput output = new AvroOutput();

  /** The records are made from the schemas, so a field that is added and not written fails here. */
  @Test
  void writesTheSameBytesAsAvroDoes() throws Exception {
    for (int trial = 0; trial < 300; trial++) {
      for (ResultKind kind : List.of(ResultKind.ESTIMATES, ResultKind.FORECASTS)) {
        SpecificRecord result = (SpecificRecord) any(kind.schema());
        assertThat(output.encode(PREFIX, result)).isEqualTo(AvroOutput.byAvro(PREFIX, result));
      }
    }
  }

  private Object any(Schema schema) throws Exception {
    return switch (schema.getType()) {
      case UNION -> random.nextInt(3) == 0 ? null : any(schema.getTypes().get(1));
      case RECORD -> {
        var record =
            Class.forName(schema.getFullName())
                .asSubclass(SpecificRecord.class)
                .getConstructor()
                .newInstance();
        for (Schema.Field field : schema.getFields()) {
          record.put(field.pos(), any(field.schema()));
        }
        yield record;
      }
      case ARRAY -> anyList(schema.getElementType());
      case STRING -> TEXTS.get(random.nextInt(TEXTS.size()));
      case INT -> random.nextInt();
      case LONG ->
          schema.getLogicalType() == null
              ? (Object) (random.nextLong() >> random.nextInt(64))
              : Instant.ofEpochMilli(random.nextInt());
      case DOUBLE -> random.nextGaussian();
      default -> throw new AssertionError(schema);
    };
  }

  private List<?> anyList(Schema items) throws Exception {
    if (items.isUnion() && random.nextBoolean()) {
      return NullableDoubleList.of(
          random.nextInt(100),
          i -> random.nextBoolean() ? random.nextGaussian() : random.nextInt(2) / 0.0);
    }
    List<Object> list = new ArrayList<>();
    for (int left = random.nextInt(4); left > 0; left--) {
      list.add(any(items));
    }
    return list;
  }
}
