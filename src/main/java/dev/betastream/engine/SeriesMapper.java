package dev.betastream.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.model.Model;
import dev.betastream.state.StateException;
import dev.betastream.state.StateReader;
import dev.betastream.state.StateWriter;
import java.nio.BufferUnderflowException;
import org.apache.avro.SchemaNormalization;

/** A lane as bytes: the format version, the model's fingerprint, and then its state. */
final class SeriesMapper {
  private static final int VERSION = 1;

  private final Model model;
  private final long fingerprint;
  private final StateWriter order = new StateWriter();
  private final StateWriter out = new StateWriter();

  SeriesMapper(Model model) {
    this.model = model;
    fingerprint =
        SchemaNormalization.fingerprint64(ModelSignature.of(model).toString().getBytes(UTF_8));
  }

  byte[] write(OrderedSeries ordered, int spare) {
    order.clear();
    ordered.writeOrder(order);
    out.clear();
    out.writeLong(VERSION);
    out.writeLong(fingerprint);
    out.writeBytes(order.toBytes());
    ordered.estimator().write(out);
    return out.toBytes(spare);
  }

  OrderedSeries read(
      String name, byte[] bytes, SeriesEstimator.Factory factory, SideStore sideStore) {
    StateReader in = new StateReader(bytes);
    try {
      long version = in.readLong();
      if (version != VERSION) {
        throw new StateException(
            name,
            "has format %d, and this release reads format %d; run the release that wrote it"
                .formatted(version, VERSION));
      }
      if (in.readLong() != fingerprint) {
        throw new StateException(
            name,
            "comes from a model with another formula, kind, series or time step"
                + StateException.REMEDY);
      }
      byte[] order = in.readBytes();
      SeriesEstimator estimator = factory.read(name, sideStore, in);
      if (estimator == null) {
        throw new StateException(
            name, "comes from a model with other dynamics" + StateException.REMEDY);
      }
      if (order == null || !in.atEnd()) {
        throw new StateException(name, "is damaged: it is too long");
      }
      OrderedSeries ordered = new OrderedSeries(model, name, estimator, sideStore);
      ordered.readOrder(new StateReader(order));
      return ordered;
    } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new StateException(name, "is damaged: it ends too soon");
    } catch (StateException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new StateException(name, "is damaged: " + e);
    }
  }
}
