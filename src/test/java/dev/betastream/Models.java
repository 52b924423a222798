package dev.betastream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Kind;
import dev.betastream.engine.Lane;
import dev.betastream.engine.Origin;
import dev.betastream.engine.Rejections;
import dev.betastream.engine.StoredShelf;
import dev.betastream.format.ModelFile;
import dev.betastream.format.ObservationReader;
import dev.betastream.format.RecordDecoder;
import dev.betastream.model.Model;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.records.Coefficient;
import dev.betastream.records.Estimate;
import dev.betastream.regression.Shelf;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;

/** Builds models from text and runs JSON records through them. */
public final class Models {
  /** The arrival time of every record: the start of 2030. */
  public static final long NOW = Instant.parse("2030-01-01T00:00:00Z").toEpochMilli();

  public static final String CONSTANT = "noise: 1\ncoefficients: {default: {dynamics: constant}}\n";

  private Models() {}

  public static Model model(String yaml) {
    return ModelFile.parse("name: test\n" + yaml, "model.yaml", Path.of("."), Map.of());
  }

  /** Reads a JSON record, written with single quotes. */
  public static Reading reading(Model model, String json) throws Rejection {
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
    Engine engine = new Engine(model, EnumSet.allOf(Kind.class));
    Lane series = engine.start("all");
    List<SpecificRecord> results = new ArrayList<>();
    for (String record : records) {
      Origin origin = new Origin("test", -1, 0, NOW, () -> record.getBytes(UTF_8));
      try {
        series.take(reading(model, record), origin, results::add);
      } catch (Rejection e) {
        results.add(Rejections.of(model, "all", e, origin));
      }
    }
    series.release(results::add);
    return results;
  }

  /** What one record brings. */
  public static List<SpecificRecord> step(Lane series, Reading reading) throws Rejection {
    List<SpecificRecord> results = new ArrayList<>();
    series.take(reading, origin(NOW), results::add);
    return results;
  }

  /** Of a record that a test has made. */
  public static Origin origin(long arrival) {
    return new Origin("", -1, 0, arrival, () -> null);
  }

  /** A shelf that stores its parts as bytes in a map. */
  public static Shelf shelfOn(Map<String, byte[]> parts) {
    return new StoredShelf(
        "all",
        new StoredShelf.Bytes() {
          @Override
          public byte[] get(String key) {
            return parts.get(key);
          }

          @Override
          public void put(String key, byte[] value) {
            parts.compute(key, (same, old) -> value);
          }
        });
  }

  /** The same as {@link #results}, with everything stored and opened again after each record. */
  public static List<SpecificRecord> resultsThroughStorage(Model model, List<String> records) {
    Engine engine = new Engine(model, EnumSet.allOf(Kind.class));
    Shelf shelf = shelfOn(new HashMap<>());
    byte[] stored = engine.save(engine.start("all", shelf));
    List<SpecificRecord> results = new ArrayList<>();
    for (String record : records) {
      Origin origin = new Origin("test", -1, 0, NOW, () -> record.getBytes(UTF_8));
      Lane series = engine.restore("all", stored, shelf);
      try {
        series.take(reading(model, record), origin, results::add);
        stored = engine.save(series);
      } catch (Rejection e) {
        results.add(Rejections.of(model, "all", e, origin));
      }
    }
    engine.restore("all", stored, shelf).release(results::add);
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
}
