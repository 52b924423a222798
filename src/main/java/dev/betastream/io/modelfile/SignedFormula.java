package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.limits.ModelException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads a formula from a signature that has no declaration, as earlier releases stored it: the
 * terms without their backticks, the word "from", and the numeric fields.
 */
final class SignedFormula {
  private static final String FROM = " from ";
  private static final String PLAIN = "[\\p{L}_][\\p{L}\\p{M}\\p{N}_.]*";

  private SignedFormula() {}

  /**
   * A field's name may have that word too, so each place is tried until one gives the signature.
   */
  static Formula parse(String signed, Model model) {
    ModelException fault = new ModelException("its stored formula cannot be read");
    for (int from = signed.indexOf(FROM); from >= 0; from = signed.indexOf(FROM, from + 1)) {
      String terms = signed.substring(0, from);
      try {
        List<String> fields = List.of(signed.substring(from + FROM.length()).split(", ", -1));
        Formula formula = parse(terms, fields, model);
        // A field that the list lacked would have been added to it.
        if (formula.text().equals(terms) && formula.numberFields().equals(fields)) {
          return formula;
        }
      } catch (ModelException e) {
        fault = e;
      }
    }
    throw fault;
  }

  private static Formula parse(String terms, List<String> fields, Model model) {
    String quotable =
        Stream.concat(
                Stream.of("(?<=factor\\()[^()]+(?=\\))"),
                fields.stream()
                    .filter(field -> !field.matches(PLAIN) || field.equals("trend"))
                    .sorted(Comparator.comparingInt(String::length).reversed())
                    .map(field -> "(?<![\\w.])" + Pattern.quote(field) + "(?![\\w.])"))
            .collect(Collectors.joining("|"));
    String text =
        terms
            .replaceAll(quotable, "`$0`")
            .replaceFirst(" ~ intercept( |$)", " ~ 1$1")
            .replaceFirst(" ~ (?!1( |$))", " ~ 0 + ");
    return FormulaParser.parse(text, model.time(), Path.of(model.folder()), fields);
  }
}
