package dev.betastream.model.formula;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a formula has beside the filter's regressors.
 *
 * @param offsets terms whose coefficient is one
 * @param weight the field of {@code noise-weight} or of {@code trials}
 * @param ceiling the field of {@code censored-at}
 */
public record Extras(
    List<Offset> offsets,
    List<Season> seasons,
    Expression.@Nullable Field weight,
    Expression.@Nullable Field ceiling) {
  public static final Extras NONE = new Extras(List.of(), List.of(), null, null);

  /** A part of a formula that is no regressor, and so cannot be joined to another. */
  public interface Extra extends Term.Part {
    /** The extras with this one too, which follows so many terms. */
    Extras addedTo(Extras extras, int termsBefore);

    @Override
    default List<Term.Column> columnsAt(Iterator<String> levels) {
      return List.of();
    }

    @Override
    default Optional<Extra> asExtra() {
      return Optional.of(this);
    }
  }

  public record Offset(String name, Expression expression) implements Extra {
    @Override
    public Extras addedTo(Extras extras, int termsBefore) {
      return new Extras(
          Stream.concat(extras.offsets.stream(), Stream.of(this)).toList(),
          extras.seasons,
          extras.weight,
          extras.ceiling);
    }
  }

  /**
   * An effect for each step of a period. It is reported after so many of the formula's terms.
   *
   * @param place gives a slot's place, of which the remainder by the period counts
   */
  public record Season(String name, int period, LongUnaryOperator place, int termsBefore)
      implements Extra {
    @Override
    public Extras addedTo(Extras extras, int terms) {
      return new Extras(
          extras.offsets,
          Stream.concat(extras.seasons.stream(), Stream.of(new Season(name, period, place, terms)))
              .toList(),
          extras.weight,
          extras.ceiling);
    }
  }

  /** The same in a formula that has so many more terms before them. */
  public Extras after(int terms) {
    return new Extras(
        offsets,
        seasons.stream()
            .map(each -> new Season(each.name, each.period, each.place, each.termsBefore + terms))
            .toList(),
        weight,
        ceiling);
  }

  public Extras weightedBy(Expression.Field field) {
    return new Extras(offsets, seasons, field, ceiling);
  }

  public Extras censoredAt(Expression.Field field) {
    return new Extras(offsets, seasons, weight, field);
  }

  /** Those that are written in the formula. */
  public Stream<String> names() {
    return Stream.<Extra>concat(offsets.stream(), seasons.stream()).map(Extra::name);
  }
}
