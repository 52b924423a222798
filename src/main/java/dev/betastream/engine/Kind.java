package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.records.Alert;
import dev.betastream.records.Estimate;
import dev.betastream.records.Forecast;
import dev.betastream.records.Rejected;
import java.util.Locale;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/** The kinds of result. Each has a topic of its own. */
public enum Kind {
  ESTIMATES,
  FORECASTS,
  ALERTS,
  REJECTED;

  public static Kind of(SpecificRecord result) {
    if (result instanceof Estimate) {
      return ESTIMATES;
    }
    if (result instanceof Forecast) {
      return FORECASTS;
    }
    return result instanceof Alert ? ALERTS : REJECTED;
  }

  public Schema schema() {
    return switch (this) {
      case ESTIMATES -> Estimate.getClassSchema();
      case FORECASTS -> Forecast.getClassSchema();
      case ALERTS -> Alert.getClassSchema();
      case REJECTED -> Rejected.getClassSchema();
    };
  }

  public String topic(Model model) {
    return model.name() + "." + this;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
