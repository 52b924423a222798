package dev.betastream.io.modelfile;

import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.kalman.Arima;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.dynamics.ResponseLaw;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/**
 * Writes a series' parameters as an entry of {@code per-series}, the reverse of {@link
 * ParameterSettings}.
 */
final class ParameterText {
  /** YAML allows no longer key without a question mark before it. */
  private static final int LONGEST_KEY = 1000;

  private ParameterText() {}

  /** The entry's lines. It leaves out what the series shares with the usual parameters. */
  static List<String> of(String series, FilterSpecification own, FilterSpecification usual) {
    List<String> lines = new ArrayList<>();
    String key = quoted(series);
    lines.addAll(key.length() > LONGEST_KEY ? List.of("? " + key, ":") : List.of(key + ":"));
    ResponseLaw law = own.law();
    if (ObservationModels.of(law).hasNoiseVariance()
        && (own.perSite().isEmpty() || Double.compare(own.noise(), usual.noise()) != 0)) {
      lines.add("  noise: " + number(own.noise()));
    }
    if (law.dispersion() != 0) {
      lines.add("  dispersion: " + number(law.dispersion()));
    }
    if (law.autocorrelation() != null) {
      lines.add("  autocorrelation: " + number(law.autocorrelation()));
    }
    List<String> coefficients = new ArrayList<>();
    if (!own.fallback().equals(usual.fallback())) {
      coefficients.add("    default: " + single(own.fallback()));
    }
    new TreeMap<>(own.named())
        .forEach(
            (name, declared) -> {
              if (!declared.equals(usual.named().get(name))) {
                // In backticks, a field that is called default names itself.
                coefficients.add(
                    "    "
                        + quoted(name.equals("default") ? "`default`" : name)
                        + ": "
                        + single(declared));
              }
            });
    if (!coefficients.isEmpty()) {
      lines.add("  coefficients:");
      lines.addAll(coefficients);
    }
    if (!own.joint().equals(usual.joint())) {
      lines.add(own.joint().isEmpty() ? "  joint: []" : "  joint:");
      for (FilterSpecification.Joint block : own.joint()) {
        lines.add(
            "    - {terms: "
                + list(block.terms().stream().map(ParameterText::quoted))
                + process(block.declared())
                + "}");
      }
    }
    perSite(own).forEach(line -> lines.add("  " + line));
    return lines;
  }

  /** The entry {@code per-site}, or nothing if no site has its own parameters. */
  static List<String> perSite(FilterSpecification network) {
    List<String> lines =
        new ArrayList<>(network.perSite().isEmpty() ? List.of() : List.of("per-site:"));
    new TreeMap<>(network.perSite())
        .forEach((site, own) -> of(site, own, network).forEach(line -> lines.add("  " + line)));
    return lines;
  }

  /** In double quotes, with nothing left that YAML or a variable could give a meaning to. */
  static String quoted(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.codePoints()
        .forEach(
            point -> {
              boolean plain =
                  Character.isLetterOrDigit(point)
                      || (point >= ' ' && point <= '~' && "\"\\$".indexOf(point) < 0);
              quoted.append(
                  plain
                      ? Character.toString(point)
                      : (point > 0xFFFF ? "\\U%08x" : "\\u%04x").formatted(point));
            });
    return quoted.append('"').toString();
  }

  private static String single(CoefficientDynamics declared) {
    String centre =
        declared.centre() == null
            ? ""
            : ", centre: "
                + (declared.centre() == CoefficientDynamics.NOW
                    ? "now"
                    : number(declared.centre()));
    return "{dynamics: " + declared.kind().label() + process(declared) + centre + "}";
  }

  private static String process(CoefficientDynamics declared) {
    Arima process = declared.process();
    StringBuilder text = new StringBuilder();
    if (declared.kind() == CoefficientDynamics.Kind.ARIMA) {
      text.append(", ar: ").append(list(process.ar().stream().map(ParameterText::matrix)));
      text.append(", d: ").append(process.differences());
      text.append(", ma: ").append(list(process.ma().stream().map(ParameterText::matrix)));
    } else if (declared.kind() != CoefficientDynamics.Kind.RANDOM) {
      process.ar().forEach(phi -> text.append(", phi: ").append(matrix(phi)));
      process.ma().forEach(theta -> text.append(", theta: ").append(matrix(theta)));
    }
    if (declared.kind() != CoefficientDynamics.Kind.CONSTANT) {
      text.append(", variance: ").append(matrix(process.variance()));
    }
    if (process.mean() != null) {
      text.append(", mean: ").append(matrix(process.mean()));
    }
    Arima.Prior prior = process.prior();
    if (prior != null) {
      text.append(
          ", prior: {mean: %s, variance: %s}"
              .formatted(matrix(prior.mean()), matrix(prior.variance())));
    }
    return text.toString();
  }

  private static String matrix(DMatrixRMaj matrix) {
    if (matrix.getNumElements() == 1 || Double.isNaN(matrix.get(0))) {
      return number(matrix.get(0));
    }
    return list(
        IntStream.range(0, matrix.numRows)
            .mapToObj(
                i ->
                    matrix.numCols == 1
                        ? number(matrix.get(i))
                        : list(
                            IntStream.range(0, matrix.numCols)
                                .mapToObj(j -> number(matrix.get(i, j))))));
  }

  private static String list(Stream<String> items) {
    return items.collect(Collectors.joining(", ", "[", "]"));
  }

  static String number(double value) {
    return Double.isNaN(value) ? "auto" : Double.toString(value);
  }
}
