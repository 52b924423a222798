package dev.betastream.model.formula;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A regression formula.
 *
 * @param numberFields the fields read as numbers, in the order that expressions refer to
 * @param labelFields the fields read as factor levels
 * @param source the text that it was parsed from, which in a network lacks the lags
 */
public record Formula(
    Response response,
    List<Term> terms,
    List<String> numberFields,
    List<String> labelFields,
    Extras extras,
    String source) {

  /** The numeric fields and then the factors' fields. */
  public List<String> fields() {
    return Stream.concat(numberFields.stream(), labelFields.stream()).toList();
  }

  /** Whether a field is in the response or a term, and not only among the fields that are read. */
  public boolean uses(String field) {
    return fieldsRead().anyMatch(each -> numberFields.get(each.index()).equals(field))
        || terms.stream()
            .flatMap(term -> term.factors().stream())
            .anyMatch(factor -> factor.field().equals(field));
  }

  /** The same formula, among the fields of one that was parsed after it and has these first. */
  public Formula withFieldsOf(Formula later) {
    return new Formula(response, terms, later.numberFields, later.labelFields, extras, source);
  }

  /** The same formula, with each row's weight or trials in a field. */
  public Formula weightedBy(String field) {
    return reading(field, extras::weightedBy);
  }

  /** The same formula, with the most that each row's response can show in a field. */
  public Formula censoredAt(String field) {
    return reading(field, extras::censoredAt);
  }

  private Formula reading(String field, Function<Expression.Field, Extras> use) {
    List<String> fields =
        Stream.concat(numberFields.stream(), Stream.of(field)).distinct().toList();
    return new Formula(
        response,
        terms,
        fields,
        labelFields,
        use.apply(new Expression.Field(fields.indexOf(field), 0)),
        source);
  }

  /** The columns that every series has from its start: those of the terms without a factor. */
  public List<Term.Column> fixedColumns() {
    return terms.stream()
        .filter(term -> term.factors().isEmpty())
        .flatMap(term -> term.columns(List.of()).stream())
        .toList();
  }

  /** For each numeric field, how many steps back it is needed. */
  public int[] longestLags() {
    int[] longest = new int[numberFields.size()];
    fieldsRead()
        .forEach(field -> longest[field.index()] = Math.max(longest[field.index()], field.lag()));
    return longest;
  }

  /** The formula in a standard spelling, with the intercept spelt out. */
  public String text() {
    return response.name()
        + " ~ "
        + Stream.concat(terms.stream().map(Term::name), extras.names())
            .collect(Collectors.joining(" + "));
  }

  private Stream<Expression.Field> fieldsRead() {
    return Stream.of(
            Stream.of(response.expression()),
            terms.stream().flatMap(Term::expressions),
            extras.offsets().stream().map(Extras.Offset::expression))
        .flatMap(each -> each)
        .flatMap(Expression::fields);
  }
}
