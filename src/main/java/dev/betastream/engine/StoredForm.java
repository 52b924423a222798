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
    fingerprint = SchemaNormalization.fingerprint64(structure(model, parameters).getBytes(UTF_8));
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
      if (in.whole() != fingerprint) {
        throw new StateException(
            name,
            "comes from a model with another formula, dynamics, series or time step; restore that"
                + " model, or give this one a new name");
      }
      Series series = regression.read(name, in);
      if (!in.atEnd()) {
        throw new StateException(name, "is damaged: it is too long");
      }
      return series;
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new StateException(name, "is damaged: it ends too soon");
    }
  }

  /** All that gives the stored numbers their meaning. Variances may change without harm. */
  private static String structure(Model model, Specification parameters) {
    StringJoiner text = new StringJoiner("\n");
    text.add(String.join(",", model.seriesFields()));
    text.add(model.time().signature());
    text.add(model.formula().text());
    text.add(String.join(",", model.formula().numberFields()));
    parameters
        .motionsIn(model.formula())
        .forEach((name, motion) -> text.add(name + ": " + motion.signature()));
    return text.toString();
  }
}
