package dev.betastream.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import dev.betastream.regression.Regression;
import dev.betastream.regression.Series;
import java.nio.BufferUnderflowException;
import java.util.StringJoiner;
import org.apache.avro.SchemaNormalization;

/** A series as bytes: the format version, the model's fingerprint, and then its state. */
final class StoredForm {
  private static final int VERSION = 1;

  private final Regression regression;
  private final long fingerprint;

  StoredForm(Model model, Specification parameters) {
    regression = new Regression(model, parameters);
    fingerprint = SchemaNormalization.fingerprint64(structure(model).getBytes(UTF_8));
  }

  Series start(String name) {
    return regression.start(name);
  }

  byte[] write(Series series) {
    StateWriter out = new StateWriter();
    out.whole(VERSION);
    out.whole(fingerprint);
    series.write(out);
    return out.toBytes();
  }

  Series read(String name, byte[] bytes) {
    StateReader in = new StateReader(bytes);
    try {
      long version = in.whole();
      if (version != VERSION) {
        throw new StateException(
            name,
            "has format %d, and this release reads format %d; run the release that wrote it"
                .formatted(version, VERSION));
      }
      Series series = in.whole() == fingerprint ? regression.read(name, in) : null;
      if (series == null) {
        throw new StateException(
            name,
            "comes from a model with another formula, dynamics, series or time step; restore that"
                + " model, or give this one a new name");
      }

      if (!in.atEnd()) {
        throw new StateException(name, "is damaged: it is too long");
      }
      return series;
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new StateException(name, "is damaged: it ends too soon");
    }
  }

  /** What gives the stored numbers their meaning, but for the dynamics, which each series notes. */
  private static String structure(Model model) {
    StringJoiner text = new StringJoiner("\n");
    text.add(String.join(",", model.seriesFields()));
    text.add(model.time().signature());
    text.add(model.formula().text());

    text.add(String.join(",", model.formula().numberFields()));

    return text.toString();
  }
}
