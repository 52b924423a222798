package dev.betastream.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Model;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
import java.nio.BufferUnderflowException;
import org.apache.avro.SchemaNormalization;

/** A lane as bytes: the format version, the model's fingerprint, and then its state. */
final class StoredForm {
  private static final int VERSION = 1;

  private final Model model;
  private final long fingerprint;
  private final StateWriter order = new StateWriter();
  private final StateWriter out = new StateWriter();

  StoredForm(Model model) {
    this.model = model;
    fingerprint = SchemaNormalization.fingerprint64(Shape.of(model).toString().getBytes(UTF_8));
  }

  byte[] write(Lane lane, int spare) {
    order.clear();
    lane.writeOrder(order);
    out.clear();
    out.whole(VERSION);
    out.whole(fingerprint);
    out.bytes(order.toBytes());
    lane.subject().write(out);
    return out.toBytes(spare);
  }

  Lane read(String name, byte[] bytes, Subject.Maker maker, Shelf shelf) {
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
            "comes from a model with another formula, kind, series or time step"
                + StateException.REMEDY);
      }
      byte[] order = in.bytes();
      Subject subject = maker.read(name, shelf, in);
      if (subject == null) {
        throw new StateException(
            name, "comes from a model with other dynamics" + StateException.REMEDY);
      }
      if (order == null || !in.atEnd()) {
        throw new StateException(name, "is damaged: it is too long");
      }
      Lane lane = new Lane(model, name, subject, shelf);
      lane.readOrder(new StateReader(order));
      return lane;
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new StateException(name, "is damaged: it ends too soon");
    } catch (StateException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new StateException(name, "is damaged: " + e);
    }
  }
}
