package dev.betastream.io.modelfile;

import dev.betastream.engine.ModelSignature;
import dev.betastream.kalman.Arima;
import dev.betastream.model.Model;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.limits.ModelException;
import dev.betastream.state.StateCodec;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/**
 * The model that stored series were learnt under, as far as its signature and today's model tell.
 * That is enough to open them.
 */
public final class EarlierModel {
  private static final Pattern ORDERS =
      Pattern.compile("ARIMA\\((\\d+),(\\d+),(\\d+)\\)(?: about \\[(.*)])?");
  private static final String PLAIN = "[\\p{L}_][\\p{L}\\p{M}\\p{N}_.]*";

  private EarlierModel() {}

  /**
   * The model that a stored signature describes.
   *
   * @throws ModelException if it differs from today's in more than the terms of its formula
   */
  public static Model of(byte[] signature, Model model) {
    Map<String, String> differences = new HashMap<>(ModelSignature.differences(signature, model));
    differences.remove(ModelSignature.FORMULA);
    if (!differences.isEmpty() || model.structure().closesSteps()) {
      throw new ModelException(
          differences.isEmpty()
              ? "it is for a regression"
              : String.join(", and ", differences.values()));
    }
    Map<String, String> stored = StateCodec.readSignature(signature);
    Formula formula = formula(stored.getOrDefault(ModelSignature.FORMULA, ""), model);
    if (!formula.response().name().equals(model.formula().response().name())
        || formula.terms().contains(Term.intercept())
            != model.formula().terms().contains(Term.intercept())) {
      throw new ModelException(
          "the response or the intercept has changed, and with it what every term means");
    }
    if (!offsets(formula).equals(offsets(model.formula()))) {
      throw new ModelException("an offset has changed, and with it what the intercept means");
    }
    Model earlier =
        model.with(formula, now -> parameters(stored, formula, model.parameters(), now));
    if (!StateCodec.readSignature(ModelSignature.toBytes(earlier)).equals(stored)) {
      throw new ModelException("more has changed than the formula's terms");
    }
    return earlier;
  }

  /** The signature has the terms without their backticks, and then the numeric fields. */
  private static Formula formula(String signed, Model model) {
    int from = signed.lastIndexOf(" from ");
    List<String> fields = List.of(signed.substring(from + " from ".length()).split(", ", -1));
    String quotable =
        Stream.concat(
                Stream.of("(?<=factor\\()[^()]+(?=\\))"),
                fields.stream()
                    .filter(field -> !field.matches(PLAIN) || field.equals("trend"))
                    .sorted(Comparator.comparingInt(String::length).reversed())
                    .map(field -> "(?<![\\w.])" + Pattern.quote(field) + "(?![\\w.])"))
            .collect(Collectors.joining("|"));
    String text = signed.substring(0, from).replaceAll(quotable, "`$0`");
    Formula formula =
        FormulaParser.parse(
            text.replaceFirst(" ~ intercept( |$)", " ~ 1$1")
                .replaceFirst(" ~ (?!1( |$))", " ~ 0 + "),
            model.time(),
            Path.of(model.folder()),
            fields);
    Expression.Field weight = model.formula().extras().weight();
    return weight == null
        ? formula
        : formula.weightedBy(model.formula().numberFields().get(weight.index()));
  }

  /**
   * Some of today's parameters, but with the stored orders for the terms that have gone. The
   * signature is of the usual ones.
   */
  private static FilterSpecification parameters(
      Map<String, String> stored,
      Formula formula,
      FilterSpecification usual,
      FilterSpecification now) {
    Map<String, CoefficientDynamics> assumed = usual.dynamicsIn(formula);
    Map<String, CoefficientDynamics> named = new HashMap<>(now.named());
    named
        .keySet()
        .removeIf(
            name -> name.contains("=") && !stored.containsKey(ModelSignature.DYNAMICS_OF + name));
    stored.forEach(
        (key, signed) -> {
          String name = key.substring(Math.min(key.length(), ModelSignature.DYNAMICS_OF.length()));
          Matcher orders = ORDERS.matcher(signed);
          if (key.startsWith(ModelSignature.DYNAMICS_OF)
              && orders.matches()
              && !(assumed.containsKey(name) && assumed.get(name).signature().equals(signed))) {
            named.put(name, withOrders(orders));
          }
        });
    return new FilterSpecification(
        now.noise(), now.law(), named, now.fallback(), now.joint(), now.damps(), now.adapts());
  }

  private static CoefficientDynamics withOrders(Matcher orders) {
    IntFunction<List<DMatrixRMaj>> lags =
        group -> Collections.nCopies(Integer.parseInt(orders.group(group)), single(Double.NaN));
    return new CoefficientDynamics(
        CoefficientDynamics.Kind.ARIMA,
        new Arima(
            lags.apply(1),
            Integer.parseInt(orders.group(2)),
            lags.apply(3),
            single(Double.NaN),
            orders.group(4) == null ? null : single(Double.parseDouble(orders.group(4))),
            null),
        null);
  }

  private static Set<String> offsets(Formula formula) {
    return formula.extras().offsets().stream().map(Extras.Offset::name).collect(Collectors.toSet());
  }

  private static DMatrixRMaj single(double value) {
    return DMatrixRMaj.wrap(1, 1, new double[] {value});
  }
}
