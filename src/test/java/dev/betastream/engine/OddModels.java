package dev.betastream.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Draws models from all that the model file allows, and records that are awkward for them. Seeds
 * that follow each other go through every kind with every pair of features.
 */
final class OddModels {
  static final String SITES = "site,x,y\na,0,0\nb,1,0\nc,0,1\nd,1,1\n";

  private static final List<String> KINDS = List.of("regression", "gstar", "star", "panel");
  private static final List<String> FEATURES =
      List.of("none", "family", "season", "offset", "autocorrelation", "weight", "rollup");
  static final int COMBINATIONS = KINDS.size() * FEATURES.size() * FEATURES.size();

  private final Random random;
  final String kind;
  final Set<String> features;

  OddModels(int seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    kind = KINDS.get(seed % KINDS.size());
    int pair = seed % COMBINATIONS / KINDS.size();
    features =
        Set.copyOf(
            List.of(FEATURES.get(pair % FEATURES.size()), FEATURES.get(pair / FEATURES.size())));
  }

  /** Whether the manual says that its features cannot go together. */
  boolean isForbidden() {
    long ofNoise =
        Stream.of("family", "autocorrelation", "weight").filter(features::contains).count();
    return kind.equals("panel") ? ofNoise > 0 || features.contains("season") : ofNoise > 1;
  }

  /** Without its name. A network reads {@link #SITES} from the given file. */
  String model(String sitesFile) {
    String time =
        "time: {field: t, format: index"
            + pick(
                ", step: 1",
                ", step: 1",
                ", step: 2",
                features.contains("rollup") ? ", step: 3" : "");
    time += pick("", "", ", grace: 2") + "}\n";
    String common = pick("", "output: {covariance: false}\n", "alerts: {false-alarm-every: 100}\n");
    String horizon = "forecast: {horizon: " + pick("0", "1", "3");
    return common
        + law()
        + switch (kind) {
          case "panel" -> time + horizon + ", plan-field: p}\n" + panel();
          case "gstar", "star" -> time + horizon + "}\n" + network(sitesFile) + dynamics();
          default ->
              pick(time, time, features.contains("rollup") ? time : "")
                  + horizon
                  + pick("}\n", ", plan-field: p}\n")
                  + formula()
                  + dynamics();
        };
  }

  List<String> records() {
    double trouble = random.nextInt(3) * 0.04;
    String[] columns = {column(), column(), column()};
    List<String> records = new ArrayList<>();
    int time = 0;
    for (int left = Integer.parseInt(pick("1", "3", "12", "45")); left > 0; left--) {
      time += random.nextDouble() < trouble ? random.nextInt(9) - 2 : 1;
      for (String unit : List.of("a", "b", "c", "d")) {
        boolean planned = random.nextDouble() < trouble / 2;
        if (random.nextDouble() >= trouble) {
          records.add(
              "{\"t\": %d, \"u\": \"%s\", \"f\": %s, \"p\": %b, \"y\": %s, \"x\": %s, \"z\": %s, \"w\": %s}"
                  .formatted(
                      time + (planned ? 2 : 0),
                      unit,
                      random.nextDouble() < trouble
                          ? "null"
                          : random.nextInt(1 + Math.abs(time) / 5 % 4),
                      planned,
                      counted(value(columns[0], time, trouble)),
                      value(columns[1], time, trouble),
                      value(columns[2], time, trouble),
                      random.nextDouble() < trouble
                          ? pick("null", "0", "-1")
                          : 8 + random.nextInt(5)));
        }
      }
    }
    return records;
  }

  private String panel() {
    return "kind: panel\nunit: u\n"
        + formula()
        + pick(
            "effects: unit\n",
            "effects: time\n",
            "effects: both\n",
            "estimator: random\n",
            "estimator: random\neffects: both\n",
            "estimator: random\neffects: time\n",
            "estimator: sur\n")
        + pick("", "half-life: 3\n", "half-life: 1\n")
        + pick("", "", "emit-effects: true\n");
  }

  private String network(String sitesFile) {
    return "kind: %s\nsite: u\nvalue: %s\norder: %s\nintercept: %s\nweights: {sites: '%s', %s}\n"
            .formatted(
                kind,
                features.contains("family") ? "y" : pick("y", "y", "log(y)", "sqrt(y)"),
                pick("[0]", "[1]", "[1]", "[2, 1]", "[1, 0, 1]"),
                pick("true", "false"),
                sitesFile,
                pick("scheme: rook", "scheme: nearest, k: 1", "scheme: uniform, bands: [0.5, 2]"))
        + extras().stream()
            .collect(
                Collectors.joining(
                    ", ",
                    "regressors: [" + pick("", "", "x, ", "factor(f), ", "'lag(x, 1)', "),
                    "]\n"));
  }

  private String formula() {
    return "formula: "
        + (features.contains("family")
            ? "y"
            : pick(
                "y", "y", "y", "log(y)", "I(y / x)", "I(y - lag(y, 1))", "sqrt(y + 1)", "I(y * y)"))
        + " ~ "
        + pick("", "", "", kind.equals("panel") ? "" : "0 + ")
        + extras().stream().map(term -> term + " + ").collect(Collectors.joining())
        + Stream.generate(() -> random.nextInt(4) == 0 ? part() + ":" + part() : part())
            .limit(1 + random.nextInt(3))
            .collect(Collectors.joining(" + "))
        + "\n";
  }

  private List<String> extras() {
    List<String> extras = new ArrayList<>();
    if (features.contains("season")) {
      extras.add(pick("season(2)", "season(4)", "season(13)", "season(2) + season(6)"));
    }
    if (features.contains("offset")) {
      extras.add(pick("offset(z)", "offset(log(x))"));
    }
    return extras;
  }

  private String law() {
    return (features.contains("family")
            ? "family: "
                + pick(
                    "poisson",
                    "negative-binomial",
                    "gamma",
                    "gamma\ndispersion: 0.1",
                    "binomial\ntrials: w")
                + "\n"
            : "")
        + (features.contains("autocorrelation")
            ? "autocorrelation: " + pick("auto", "0.8", "-0.3") + "\n"
            : "")
        + (features.contains("weight") ? "noise-weight: w\n" : "")
        + (features.contains("rollup")
            ? "rollup: {y: %s, x: mean(x), z: max(z), w: sum(w), t: last(t), f: last(f), u: last(u)}\n"
                    .formatted(pick("sum(y)", "last(y)", "count()"))
                + pick("", "input: {duplicates: reject}\n")
            : "");
  }

  /** A family's response is mostly whole. */
  private String counted(String value) {
    return features.contains("family") ? value.replaceFirst("\\.\\d+$", "") : value;
  }

  private String part() {
    return pick(
        "x",
        "x",
        "z",
        "y",
        "log(x)",
        "exp(z)",
        "I(x / y)",
        "I(x ^ z)",
        "lag(y, 1)",
        "lag(y, 2)",
        "lag(log(y), 1)",
        "lag(I(x / y), 1)",
        "lag(x, 1)",
        "trend",
        "fourier(4, 1)",
        "factor(f)",
        "factor(u)",
        "since(5)",
        "event(3)",
        "t");
  }

  private String dynamics() {
    return (features.contains("family") ? "" : pick("", "", "noise: 1\n", "noise: 1e-12\n"))
        + pick("", "", "outliers: use\n", "outliers: damp\n")
        + pick("", "", "after-change: keep\n", "after-change: adapt\n")
        + "coefficients: {default: {dynamics: "
        + pick(
            "random-walk",
            "random-walk",
            "constant",
            "ar1",
            "arma11",
            "random-walk, variance: 0",
            "random-walk, variance: 0.1",
            "ar1, phi: 0.9, mean: 0, variance: 1",
            "arima, ar: [auto], d: 1, ma: [0.3]",
            "arima, d: 2, variance: 0.01")
        + pick("", "", "", ", prior: {mean: 1, variance: 2}", ", prior: {mean: 0, variance: 0}")
        + "}}\n";
  }

  private String column() {
    return pick(
        "plain", "plain", "plain", "plain", "stuck", "zero", "line", "jump", "vast", "tiny");
  }

  private String value(String column, int time, double trouble) {
    if (random.nextDouble() < trouble) {
      return pick("null", "null", "0", "-1", "1e40", "1e-200");
    }
    double plain = 5 + random.nextGaussian();
    return Double.toString(
        switch (column) {
          case "stuck" -> 3;
          case "zero" -> 0;
          case "line" -> time;
          case "jump" -> plain + (time > 30 ? 50 : 0);
          case "vast" -> plain * 1e45;
          case "tiny" -> plain * 1e-45;
          default -> plain;
        });
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
