package dev.betastream.io.modelfile;

import dev.betastream.kalman.Moments;
import dev.betastream.model.Pool;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.limits.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and writes {@code pool}. */
final class PoolSettings {
  private PoolSettings() {}

  static @Nullable Pool read(Setting section, Formula formula, ParameterSettings parameters) {
    if (!section.isSet()) {
      return null;
    }
    section.allowing(
        "terms",
        "mean",
        "covariance",
        "noise",
        "drift",
        "regressor-mean",
        "regressor-sd",
        "levels");
    List<String> terms =
        section.get("terms").items().stream()
            .map(item -> parameters.coefficient(item.text(), item))
            .toList();
    if (terms.isEmpty() || terms.stream().distinct().count() < terms.size()) {
      throw section.get("terms").error("list each pooled coefficient once");
    }
    double noise = section.get("noise").numberOrAuto();
    if (noise <= 0 || (Double.isNaN(noise) && Double.isNaN(parameters.usual().noise()))) {
      throw section
          .get("noise")
          .error("give the noise variance that a new series starts with, above zero");
    }
    return new Pool(
        terms,
        new Moments(
            DynamicsSettings.column(section.get("mean"), terms.size()).data,
            DynamicsSettings.covariance(section.get("covariance"), terms.size()).data),
        noise,
        numbers(section.get("drift"), terms.size(), 0),
        numbers(section.get("regressor-mean"), terms.size(), -Limits.MAGNITUDE),
        numbers(section.get("regressor-sd"), terms.size(), 0),
        section.get("levels").items().stream().map(item -> levels(item, formula)).toList());
  }

  static List<String> lines(Pool pool) {
    Moments moments = pool.coefficients();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "pool:",
                "  terms: " + texts(pool.terms()),
                "  mean: "
                    + listed(IntStream.range(0, moments.size()).mapToObj(moments::mean).toList()),
                "  covariance:"));
    for (int i = 0; i < moments.size(); i++) {
      int row = i;
      lines.add(
          "    - "
              + listed(
                  IntStream.range(0, moments.size())
                      .mapToObj(column -> moments.covariance(row, column))
                      .toList()));
    }
    lines.addAll(
        List.of(
            "  noise: " + ParameterText.number(pool.noise()),
            "  drift: " + listed(pool.drifts()),
            "  regressor-mean: " + listed(pool.centres()),
            "  regressor-sd: " + listed(pool.spreads())));
    if (!pool.levels().isEmpty()) {
      lines.add("  levels:");
      pool.levels().forEach(levels -> lines.add("    - " + texts(levels)));
    }
    return lines;
  }

  private static List<Double> numbers(Setting list, int size, double least) {
    if (!list.isSet()) {
      return Collections.nCopies(size, Double.NaN);
    }
    List<Double> numbers = list.items().stream().map(Setting::numberOrAuto).toList();
    if (numbers.size() != size || numbers.stream().anyMatch(number -> number < least)) {
      throw list.error(
          "one number or auto is expected for each of the terms"
              + (least == 0 ? ", and none below zero" : ""));
    }
    return numbers;
  }

  private static List<String> levels(Setting item, Formula formula) {
    List<String> texts = item.texts();
    if (texts.size() < 2
        || formula.terms().stream()
            .noneMatch(
                term ->
                    term.name().equals(texts.get(0))
                        && term.factors().size() == texts.size() - 1)) {
      throw item.error(
          "a term of the formula and a level of each of its factors are expected, as in"
              + " [\"factor(size)\", small]");
    }
    return texts;
  }

  private static String texts(List<String> texts) {
    return texts.stream().map(ParameterText::quoted).toList().toString();
  }

  private static String listed(List<Double> numbers) {
    return numbers.stream().map(ParameterText::number).toList().toString();
  }
}
