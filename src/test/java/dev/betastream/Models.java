package dev.betastream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.RecordOrigin;
import dev.betastream.engine.RejectedRecords;
import dev.betastream.engine.ResultKind;
import dev.betastream.io.wire.ObservationReader;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.state.ByteStore;
import dev.betastream.state.Parts;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.specific.SpecificRecord;

/** Builds models from text and runs JSON records through them. */
public final class Models {
  /** The arrival time of every record: the start of 2030. */
  public static final long NOW = Instant.parse("2030-01-01T00:00:00Z").toEpochMilli();

  public static final String CONSTANT = "noise: 1\ncoefficients: {default: {dynamics: constant}}\n";

  private Models() {}

  public static Model model(String yaml) {
    return ModelKinds.MODEL_FILE.parse("name: test\n" + yaml, "model.yaml", Path.of("."), Map.of());
  }

  /** Reads a JSON record, written with single quotes. */
  public static ParsedRecord reading(Model model, String json) throws Rejection {
    return new ObservationReader(model)
        .read(
            new RecordDecoder(model.input(), null)
                .decode(json.replace('\'', '"').getBytes(UTF_8), null));
  }

  /** A record of y and x1, x2, ...; NaN is a missing value. */
  public static String record(long time, double y, double... x) {
    StringBuilder json = new StringBuilder("{'t': " + time + ", 'y': " + y);
    for (int i = 0; i < x.length; i++) {
      json.append(", 'x").append(i + 1).append("': ").append(x[i]);
    }
    return json.append('}').toString();
  }

  /** All results for one series, rejections included. */
  public static List<SpecificRecord> results(Model model, List<String> records) {
    Engine engine = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    OrderedSeries series = engine.start("all");
    List<SpecificRecord> results = new ArrayList<>();
    for (String record : records) {
      RecordOrigin origin = new RecordOrigin("test", -1, 0, NOW, () -> record.getBytes(UTF_8));
      try {
        series.take(reading(model, record), origin, results::add);
      } catch (Rejection e) {
        results.add(RejectedRecords.of(model, "all", e, origin));
      }
    }
    series.release(results::add);
    return results;
  }

  /** What one record brings. */
  public static List<SpecificRecord> step(OrderedSeries series, ParsedRecord reading)
      throws Rejection {
    List<SpecificRecord> results = new ArrayList<>();
    series.take(reading, origin(NOW), results::add);
    return results;
  }

  /** Of a record that a test has made. */
  public static RecordOrigin origin(long arrival) {
    return new RecordOrigin("", -1, 0, arrival, () -> null);
  }

  /** A shelf that stores its parts as bytes in a map. */
  public static ByteStore sideStoreOn(Map<String, byte[]> parts) {
    return new ByteStore() {
      @Override
      public byte[] get(String key) {
        return parts.get(key);
      }

      @Override
      public void put(String key, byte[] value) {
        parts.compute(key, (same, old) -> value);
      }
    };
  }

  public static byte[] save(Engine engine, OrderedSeries series) {
    return engine.save(series, new Parts());
  }

  public static OrderedSeries restore(Engine engine, byte[] value, ByteStore sideStore) {
    return engine.restore("all", engine.read("all", value), sideStore);
  }

  /** The same as {@link #results}, with everything stored and opened again after each record. */
  public static List<SpecificRecord> resultsThroughStorage(Model model, List<String> records) {
    Engine engine = ModelKinds.engine(model, EnumSet.allOf(ResultKind.class));
    ByteStore sideStore = sideStoreOn(new HashMap<>());
    byte[] stored = save(engine, engine.start("all", sideStore));
    List<SpecificRecord> results = new ArrayList<>();
    for (String record : records) {
      RecordOrigin origin = new RecordOrigin("test", -1, 0, NOW, () -> record.getBytes(UTF_8));
      OrderedSeries series = restore(engine, stored, sideStore);
      try {
        series.take(reading(model, record), origin, results::add);
        stored = save(engine, series);
      } catch (Rejection e) {
        results.add(RejectedRecords.of(model, "all", e, origin));
      }
    }
    restore(engine, stored, sideStore).release(results::add);
    return results;
  }

  public static <T> List<T> results(Class<T> type, String yaml, List<String> records) {
    return results(model(yaml), records).stream().filter(type::isInstance).map(type::cast).toList();
  }

  public static <T> T last(Class<T> type, String yaml, List<String> records) {
    List<T> all = results(type, yaml, records);
    return all.get(all.size() - 1);
  }

  public static List<String> names(Estimate estimate) {
    return estimate.getCoefficients().stream().map(Coefficient::getName).toList();
  }

  public static Coefficient coefficient(Estimate estimate, String name) {
    return estimate.getCoefficients().get(names(estimate).indexOf(name));
  }

  /** The same text, but for differences of 1e-9 in its numbers. */
  public static void assertEqualToRounding(String actual, String expected) {
    Pattern number = Pattern.compile("-?\\d+\\.\\d+(E-?\\d+)?");
    assertThat(number.matcher(actual).replaceAll("#"))
        .isEqualTo(number.matcher(expected).replaceAll("#"));
    Matcher ours = number.matcher(actual);
    for (Matcher theirs = number.matcher(expected); theirs.find() && ours.find(); ) {
      double value = Double.parseDouble(theirs.group());
      assertThat(Double.parseDouble(ours.group()))
          .isCloseTo(value, within(1e-9 * Math.abs(value) + 1e-14));
    }
  }
}
