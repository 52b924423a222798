package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.model.formula.Expression;
import dev.betastream.model.formula.Extras;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Response;
import dev.betastream.model.formula.Term;
import dev.betastream.model.formula.Term.Column;
import dev.betastream.model.formula.Term.Part;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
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
import org.jspecify.annotations.Nullable;

/** Parses a formula in R's style into its response and terms. */
final class FormulaParser {
  private final String source;
  private final FormulaScanner scanner;
  private final ExpressionParser expressions;

  /** The terms by the names of their parts, so that a:b and b:a are one. */
  private final Map<Set<String>, List<Part>> terms = new LinkedHashMap<>();

  private boolean intercept = true;
  private Extras extras = Extras.NONE;

  private FormulaParser(String text, Timeline time, Path folder) {

    source = text;
    scanner = new FormulaScanner(text);
    expressions = new ExpressionParser(scanner, time, file -> DateList.read(file, folder, time));
  }

  /** Files that it names are in the folder. */
  static Formula parse(String text, Timeline time, Path folder) {
    return new FormulaParser(text, time, folder).formula();
  }

  /** The same, with its numeric fields in a given order. */
  static Formula parse(String text, Timeline time, Path folder, List<String> fields) {
    FormulaParser parser = new FormulaParser(text, time, folder);
    parser.expressions.knowFields(fields);
    return parser.formula();
  }

  /** The same, with any fault reported at a place in the model file. */
  static Formula parse(Setting setting, String text, Timeline time, Path folder) {
    return parseAfter(null, setting, text, time, folder);
  }

  /** The same, with the fields of an earlier formula first, so that one record serves both. */
  static Formula parseAfter(
      @Nullable Formula earlier, Setting setting, String text, Timeline time, Path folder) {
    try {
      FormulaParser parser = new FormulaParser(text, time, folder);
      if (earlier != null) {
        parser.expressions.knowFields(earlier.numberFields());
        parser.expressions.knowLabels(earlier.labelFields());
      }
      return parser.formula();
    } catch (ModelException e) {
      throw setting.error(requireNonNull(e.getMessage()));
    }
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
    if (scanner.take('<') || scanner.take('>') || scanner.take("==")) {
      throw new ModelException("a comparison goes inside I(), as in I(x > 0)");
    }
    if (!scanner.atEnd()) {
      throw scanner.expected("'+' or the end");
    }
    List<Term> finished = finishedTerms();
    Formula formula =
        new Formula(response, finished, expressions.fields(), expressions.labels(), extras, source);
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
      parts.add(expressions.part());
      if (parts.size() > Limits.NESTING) {
        throw new ModelException("a term joins more than " + Limits.NESTING + " parts");
      }
    } while (scanner.take(':'));
    return parts.stream().distinct().toList();
  }

  /** As in R, a factor has a reference level where the term without it is in the model too. */
  private List<Term> finishedTerms() {
    List<Term> finished = new ArrayList<>(intercept ? List.of(Term.intercept()) : List.of());
    boolean hasLevel = intercept;
    for (List<Part> parts : terms.values()) {
      Optional<Extras.Extra> extra =
          parts.stream().flatMap(part -> part.asExtra().stream()).findFirst();
      if (extra.isPresent() && parts.size() > 1) {
        throw new ModelException(extra.get().name() + " cannot be joined to another term");
      }
      if (extra.isPresent()) {
        extras = extra.get().addedTo(extras, finished.size());
        continue;
      }
      List<Part> coded = new ArrayList<>();
      for (Part part : parts) {
        Set<String> rest = names(parts);
        rest.remove(part.name());
        boolean hasReference = rest.isEmpty() ? hasLevel : terms.containsKey(rest);
        coded.add(part.withReference(hasReference));
        hasLevel |= rest.isEmpty() && part.factors().findAny().isPresent();
      }
      requireFewEnough(
          parts.stream()
              .mapToDouble(part -> Math.max(1, part.columns().size()))
              .reduce(1, (a, b) -> a * b));
      finished.add(new Term(coded));
    }
    return finished;
  }

  private static void check(Formula formula) {
    if (formula.terms().isEmpty()) {
      throw new ModelException("it has no coefficient");
    }
    List<Extras.Season> seasons = formula.extras().seasons();
    if (seasons.size() > Limits.SEASONS
        || seasons.stream().map(Extras.Season::period).distinct().count() < seasons.size()) {
      throw new ModelException(
          "it can have up to " + Limits.SEASONS + " seasons, each of another period");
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
