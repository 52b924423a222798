package dev.betastream.io.wire;

import static dev.betastream.Models.CONSTANT;
import static dev.betastream.Models.last;
import static dev.betastream.Models.model;
import static dev.betastream.Models.reading;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Observation;
import dev.betastream.records.Rejected;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordDecoderTest {
  private static final String SCHEMA =
      """
      {"type": "record", "name": "Sale", "fields": [
        {"name": "shop", "type": {"type": "enum", "name": "Shop", "symbols": ["north", "south"]}},
        {"name": "day", "type": {"type": "int", "logicalType": "date"}},
        {"name": "units", "type": ["null", "long"]},
        {"name": "tags", "type": {"type": "array", "items": "string"}},
        {"name": "offer", "type": {"type": "map", "values": "float"}}]}
      """;

  private static final String MODEL =
      "series: shop\ntime: {field: day}\nformula: units ~ offer.price\n" + CONSTANT;

  @TempDir Path folder;

  @Test
  void readsTheUsersAvroBareOrAsASingleObject() throws Exception {
    Model model = withSchema();
    byte[] single = sale();
    for (byte[] bytes :
        List.of(single, Arrays.copyOfRange(single, AvroInput.HEADER_BYTES, single.length))) {
      assertSale(model, bytes);
    }
    assertSale(
        model,
        "{\"shop\": \"south\", \"day\": \"1970-01-03\", \"units\": 7, \"offer\": {\"price\": 2.5}}"
            .getBytes(UTF_8));
  }

  @Test
  void readsOurObservationWhoseFixedFieldsStandInForTheModels() throws Exception {
    Observation observation =
        new Observation(
            "south",
            Instant.parse("1970-01-03T00:00:00Z"),
            null,
            Map.of("units", 7.0, "offer.price", 2.5),
            Map.of(),
            false);
    assertSale(model(MODEL), observation.toByteBuffer().array());
  }

  @Test
  void anUnknownSchemaPointsToTheKey() throws IOException {
    byte[] bytes = sale();
    assertThatThrownBy(() -> new RecordDecoder(model(MODEL).input(), null).decode(bytes, null))
        .hasMessageContaining("input.schema");
  }

  @Test
  void damagedBytesAreRejectedAndNothingWorse() throws IOException {
    Model model = withSchema();
    RecordDecoder decoder = new RecordDecoder(model.input(), null);
    Random random = new Random(1);
    byte[] whole = sale();
    int rejected = 0;
    for (int trial = 0; trial < 5000; trial++) {
      byte[] bytes = Arrays.copyOf(whole, whole.length + random.nextInt(8));
      // The zigzag form of a count just under two to the 31st.
      byte[] vast = {(byte) 0xE0, (byte) 0xFF, (byte) 0xFF, (byte) 0xFF, 0x0F};
      if (trial % 2 == 0) {
        System.arraycopy(vast, 0, bytes, random.nextInt(bytes.length - vast.length), vast.length);
      } else {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      try {
        new ObservationReader(model).read(decoder.decode(bytes, null));
      } catch (Rejection e) {
        rejected++;
      }
    }
    assertThat(rejected).isGreaterThan(4000);
  }

  @Test
  void seriesOfSeveralFieldsCannotCollide() throws Rejection {
    ObservationReader reader =
        new ObservationReader(model("series: [a, b]\nformula: y ~ 1\n" + CONSTANT));
    assertThat(reader.series(new Fields.Nested(Map.of("a", "x/y", "b", "z")), null))
        .isEqualTo("x\\/y/z");
    assertThat(reader.series(new Fields.Nested(Map.of("a", "x", "b", "y/z")), null))
        .isEqualTo("x/y\\/z");
  }

  @ParameterizedTest
  @CsvSource({
    "1.5e2, 150",
    "'1,5', 1.5",
    "TRUE, 1",
    "no, 0",
    "NA, NaN",
    "-200.0, NaN",
    "gone, NaN"
  })
  void readsNumbersAndMarksForNoValue(String text, Double value) throws Rejection {
    Model model = model("formula: y ~ 1\ninput: {missing: [-200, gone]}\n" + CONSTANT);
    assertThat(Double.valueOf(reading(model, "{'y': '" + text + "'}").number(0))).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'1d'", "'0x10'", "'1,500'", "'Infinity'", "1e60", "[1]", "{}"})
  void whatIsNoNumberIsABadValue(String json) {
    assertThat(
            last(Rejected.class, "formula: y ~ 1\n" + CONSTANT, List.of("{'y': " + json + "}"))
                .getReason())
        .isEqualTo("bad-value");
  }

  private Model withSchema() throws IOException {
    Files.writeString(folder.resolve("sale.avsc"), SCHEMA);
    return ModelKinds.MODEL_FILE.read(
        Files.writeString(
            folder.resolve("model.yaml"), "name: m\ninput: {schema: sale.avsc}\n" + MODEL));
  }

  private static byte[] sale() throws IOException {
    Schema schema = new Schema.Parser().parse(SCHEMA);
    GenericRecord sale = new GenericData.Record(schema);
    sale.put("shop", new GenericData.EnumSymbol(schema.getField("shop").schema(), "south"));
    sale.put("day", 2);
    sale.put("units", 7L);
    sale.put("tags", List.of("new"));
    sale.put("offer", Map.of("price", 2.5f));
    return new BinaryMessageEncoder<GenericRecord>(GenericData.get(), schema).encode(sale).array();
  }

  private static void assertSale(Model model, byte[] bytes) throws Rejection {
    Fields fields = new RecordDecoder(model.input(), null).decode(bytes, null);
    ObservationReader reader = new ObservationReader(model);
    ParsedRecord reading = reader.read(fields);
    assertThat(reader.series(fields, null)).isEqualTo("south");
    assertThat(reading.time()).isEqualTo(Duration.ofDays(2).toMillis());
    assertThat(List.of(reading.number(0), reading.number(1))).containsExactly(7.0, 2.5);
  }
}
