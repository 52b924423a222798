package dev.betastream.model.formula;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One term of a formula: a product of parts, which gives one or more columns. */
public record Term(List<Part> parts) {
  public static final String INTERCEPT = "intercept";

  /** One of the things that a colon joins. */
  public sealed interface Part {
    String name();
  }

  /** A numeric part. It has several columns only when it is a Fourier series. */
  public record Numeric(String name, List<Column> columns) implements Part {
    public Numeric(String name, Expression expression) {
      this(name, List.of(new Column(name, expression)));
    }
  }

  /**
   * A categorical part.
   *
   * @param label its place among the formula's label fields
   * @param hasReference whether the first level met goes without a coefficient
   */
  public record Factor(String field, int label, boolean hasReference) implements Part {
    @Override
    public String name() {
      return "factor(" + field + ")";
    }
  }

  /** A coefficient's name, and its regressor where the term's factors are at its levels. */
  public record Column(String name, Expression expression) {}

  public static Term intercept() {
    return new Term(List.of(new Numeric(INTERCEPT, new Expression.Constant(1))));
  }

  public String name() {
    return parts.stream().map(Part::name).collect(Collectors.joining(":"));
  }

  public List<Factor> factors() {
    return parts.stream().filter(Factor.class::isInstance).map(Factor.class::cast).toList();
  }

  /** The term's columns for one level of each of its factors. */
  public List<Column> columns(List<String> levels) {
    Iterator<String> level = levels.iterator();
    List<Column> product = List.of();
    for (Part part : parts) {
      List<Column> next =
          part instanceof Factor factor
              ? List.of(new Column(factor.field() + "=" + level.next(), new Expression.Constant(1)))
              : ((Numeric) part).columns();
      product = product.isEmpty() ? next : multiply(product, next);
    }
    return product;
  }

  /** Every numeric expression in the term. */
  public Stream<Expression> expressions() {
    return parts.stream()
        .flatMap(part -> part instanceof Numeric numeric ? numeric.columns().stream() : Stream.of())
        .map(Column::expression);
  }

  private static List<Column> multiply(List<Column> left, List<Column> right) {
    List<Column> product = new ArrayList<>();
    for (Column a : left) {
      for (Column b : right) {
        product.add(
            new Column(
                a.name() + ":" + b.name(),
                new Expression.Arithmetic('*', a.expression(), b.expression())));
      }
    }
    return product;
  }
}
