package dev.betastream.io.modelfile;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Response;
import dev.betastream.model.formula.Term;
import dev.betastream.model.formula.Term.Column;
import dev.betastream.model.formula.Term.Factor;
import dev.betastream.model.formula.Term.Numeric;
import dev.betastream.model.formula.Term.Part;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Parses a formula in R's style into its response and terms. */
final class FormulaParser {
  private final FormulaScanner scanner;
  private final ExpressionParser expressions;
  private final Timeline time;
  private final List<String> labels = new ArrayList<>();

  /** The terms by the names of their parts, so that a:b and b:a are one. */
  private final Map<Set<String>, List<Part>> terms = new LinkedHashMap<>();

  private boolean intercept = true;

  private FormulaParser(String text, Timeline time) {
    this.time = time;
    scanner = new FormulaScanner(text);
    expressions = new ExpressionParser(scanner, time);
  }

  static Formula parse(String text, Timeline time) {
    return new FormulaParser(text, time).formula();
  }

  private Formula formula() {
    int start = scanner.position();
    Expression left = expressions.atom();
    if (left.fields().noneMatch(field -> field.lag() == 0)) {
      throw new ModelException("the left side must use a field of the record");
    }
    Response response = new Response(scanner.nameSince(start), left);
    scanner.expect('~');
    boolean minus = scanner.take('-');
    do {
      summand(minus);
      minus = scanner.take('-');
    } while (minus || scanner.take('+'));
    if (!scanner.atEnd()) {
      throw scanner.expected("'+' or the end");
    }
    Formula formula =
        new Formula(response, finishedTerms(), expressions.fields(), List.copyOf(labels));
    check(formula);
    return formula;
  }

  private void summand(boolean minus) {
    String number = scanner.takeNumber();
    if (minus && !"1".equals(number)) {
      throw new ModelException(
          "only the intercept can be taken away, by '- 1'; for a difference write I(a - b)");
    }
    if (number != null) {
      if (!number.equals("0") && !number.equals("1")) {
        throw new ModelException(
            "the only numbers that are terms are 0 and 1; backticks quote a field that begins with"
                + " a digit");
      }
      intercept = number.equals("1") && !minus;
      return;
    }
    // a * b stands for a + b + a:b.
    List<List<Part>> crossed = new ArrayList<>();
    do {
      List<Part> next = interaction();
      List<List<Part>> products =
          crossed.stream()
              .map(parts -> Stream.concat(parts.stream(), next.stream()).distinct().toList())
              .toList();
      crossed.add(next);
      crossed.addAll(products);
      requireFewEnough(crossed.size() + terms.size());
    } while (scanner.take('*'));
    crossed.sort(Comparator.comparingInt(List::size));
    crossed.forEach(parts -> terms.putIfAbsent(names(parts), parts));
  }

  private List<Part> interaction() {
    List<Part> parts = new ArrayList<>();
    do {
      parts.add(part());
      if (parts.size() > Limits.NESTING) {
        throw new ModelException("a term joins more than " + Limits.NESTING + " parts");
      }
    } while (scanner.take(':'));
    return parts.stream().distinct().toList();
  }

  private Part part() {
    int start = scanner.position();
    if (scanner.takeCall("factor")) {
      return factor();
    }
    if (scanner.takeCall("fourier")) {
      List<Column> waves = waves();
      return new Numeric(scanner.nameSince(start), waves);
    }
    Expression expression = expressions.atom();
    return new Numeric(scanner.nameSince(start), expression);
  }

  private Part factor() {
    String name = scanner.takeName();
    String field = name != null ? name : scanner.takeQuotedName();
    if (field == null) {
      throw scanner.expected("a field");
    }
    scanner.expect(')');
    if (!labels.contains(field)) {
      labels.add(field);
    }
    return new Factor(field, labels.indexOf(field), true);
  }

  private List<Column> waves() {
    String text = scanner.argument("a period").replace(" ", "");
    scanner.expect(',');
    int order = scanner.wholeArgument("the order of fourier()", Limits.STATES / 2);
    scanner.expect(')');
    Optional<TimeSpan> span = TimeSpan.parse(text);
    if (span.isPresent() && !time.hasInstants()) {
      throw new ModelException(
          "the period "
              + text
              + " is a length of time, so the model needs a time.field with dates");
    }
    TimeSpan step = time.step();
    double period =
        span.map(length -> (double) length.millis() / (step == null ? 1 : (double) step.millis()))
            .orElseGet(() -> DecimalParser.parse(text));
    if (!(period >= 2 * order) || Double.isInfinite(period)) {
      throw new ModelException(
          "the period of fourier() must be a number or a length of time of at least twice as many"
              + " steps as the order, not "
              + UserText.quoted(text));
    }
    boolean bySlot = time.grid() != null || span.isPresent();
    List<Column> waves = new ArrayList<>();
    for (int j = 1; j <= order; j++) {
      waves.add(
          new Column("sin" + j + "(" + text + ")", new Expression.Wave(true, j, period, bySlot)));
      waves.add(
          new Column("cos" + j + "(" + text + ")", new Expression.Wave(false, j, period, bySlot)));
    }
    return waves;
  }

  /** As in R, a factor has a reference level where the term without it is in the model too. */
  private List<Term> finishedTerms() {
    List<Term> finished = new ArrayList<>(intercept ? List.of(Term.intercept()) : List.of());
    boolean hasLevel = intercept;
    for (List<Part> parts : terms.values()) {
      List<Part> coded = new ArrayList<>();
      for (Part part : parts) {
        Set<String> rest = names(parts);
        rest.remove(part.name());
        boolean hasReference = rest.isEmpty() ? hasLevel : terms.containsKey(rest);
        coded.add(
            part instanceof Factor factor
                ? new Factor(factor.field(), factor.label(), hasReference)
                : part);
        hasLevel |= rest.isEmpty() && part instanceof Factor;
      }
      requireFewEnough(
          parts.stream()
              .mapToDouble(part -> part instanceof Numeric numeric ? numeric.columns().size() : 1)
              .reduce(1, (a, b) -> a * b));
      finished.add(new Term(coded));
    }
    return finished;
  }

  private static void check(Formula formula) {
    if (formula.terms().isEmpty()) {
      throw new ModelException("it has no coefficient");
    }
    Set<String> names = new HashSet<>();
    for (Column column : formula.fixedColumns()) {
      if (!names.add(column.name())) {
        throw new ModelException(
            "it has two coefficients named "
                + column.name()
                + "; I("
                + column.name()
                + ") gives a field another name");
      }
      if (column.expression().equals(formula.response().expression())) {
        throw new ModelException(
            column.name() + " is on both sides; its past value is lag(" + column.name() + ", 1)");
      }
    }
    if (Arrays.stream(formula.longestLags()).sum() > Limits.LAGGED_VALUES) {
      throw new ModelException(
          "its lags reach back over more than " + Limits.LAGGED_VALUES + " values");
    }
  }

  private static void requireFewEnough(double coefficients) {
    if (coefficients > Limits.STATES) {
      throw new ModelException("it has more than " + Limits.STATES + " coefficients");
    }
  }

  private static Set<String> names(List<Part> parts) {
    return parts.stream().map(Part::name).collect(Collectors.toCollection(HashSet::new));
  }
}
