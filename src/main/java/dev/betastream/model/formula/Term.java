package dev.betastream.model.formula;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One term of a formula: a product of parts, which gives one or more columns. */
public record Term(List<Part> parts) {
  public static final String INTERCEPT = "intercept";

  /** One of the things that a colon joins. */
  public interface Part {
    String name();

    /** Its columns. A factor takes the next of the term's levels. */
    List<Column> columnsAt(Iterator<String> levels);

    /** The columns that it has whatever the levels; none for a factor. */
    default List<Column> columns() {
      return List.of();
    }

    default Stream<Factor> factors() {
      return Stream.empty();
    }

    default Optional<Extras.Extra> asExtra() {
      return Optional.empty();
    }

    /** The same part, with or without a reference level if it is a factor. */
    default Part withReference(boolean hasReference) {
      return this;
    }
  }

  /** A numeric part. It has several columns only when it is a Fourier series. */
  public record Numeric(String name, List<Column> columns) implements Part {
    public Numeric(String name, Expression expression) {
      this(name, List.of(new Column(name, expression)));
    }

    @Override
    public List<Column> columnsAt(Iterator<String> levels) {
      return columns;
    }
  }

  /**
   * A categorical part.
   *
   * @param label its place among the formula's label fields, unless it is computed
   * @param computed what gives its levels, if no field does
   * @param hasReference whether the first level met goes without a coefficient
   */
  public record Factor(String field, int label, @Nullable Expression computed, boolean hasReference)
      implements Part {
    public static Factor of(String call, Expression levels) {
      return new Factor(call, -1, levels, true);
    }

    @Override
    public String name() {
      return "factor(" + field + ")";
    }

    @Override
    public List<Column> columnsAt(Iterator<String> levels) {
      return List.of(new Column(field + "=" + levels.next(), new Expression.Constant(1)));
    }

    @Override
    public Stream<Factor> factors() {
      return Stream.of(this);
    }

    @Override
    public Part withReference(boolean reference) {
      return new Factor(field, label, computed, reference);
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
    return parts.stream().flatMap(Part::factors).toList();
  }

  /** The term's columns for one level of each of its factors. */
  public List<Column> columns(List<String> levels) {
    Iterator<String> level = levels.iterator();
    List<Column> product = List.of();
    for (Part part : parts) {
      List<Column> next = part.columnsAt(level);
      product = product.isEmpty() ? next : multiply(product, next);
    }
    return product;
  }

  /** Every numeric expression in the term. */
  public Stream<Expression> expressions() {
    return Stream.concat(
        parts.stream().flatMap(part -> part.columns().stream()).map(Column::expression),
        factors().stream().flatMap(factor -> Stream.ofNullable(factor.computed())));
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

  /** Whether it is the step's number, and not a field of that name. */
  public boolean isTrend() {
    return name().equals("trend") && expressions().allMatch(Expression::extrapolates);
  }
}
