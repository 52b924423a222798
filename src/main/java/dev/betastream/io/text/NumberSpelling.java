package dev.betastream.io.text;

import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whether a column's decimal mark is a point or a comma, and so which separates its thousands. */
public final class NumberSpelling implements ColumnSpelling {
  private static final String SPACES = " \u00A0\u202F\u2009'\u2019";
  private static final Pattern POINTED = pattern('.', ',');
  private static final Pattern COMMAED = pattern(',', '.');

  /** What all the columns of a file have shown. */
  public static final class Evidence {
    private boolean point;
    private boolean comma;
  }

  private final Evidence own = new Evidence();
  private final Evidence file;
  private final char delimiter;
  private final Model.Decimal given;
  private boolean hasAssumedPoint;

  public NumberSpelling(Evidence file, char delimiter, Model.Decimal given) {
    this.file = file;
    this.delimiter = delimiter;
    this.given = given;
  }

  @Override
  public void notice(String cell) {
    if (isPlain(cell)) {
      if (!own.point
          && cell.indexOf('.') >= 0
          && !COMMAED.matcher(cell).matches()
          && !Double.isNaN(DecimalParser.parse(cell))) {
        own.point = true;
        file.point = true;
      } else if (own.point || cell.indexOf('.') == cell.lastIndexOf('.')) {
        return;
      }
    }
    boolean pointed = POINTED.matcher(cell).matches();
    boolean commaed = COMMAED.matcher(cell).matches();
    own.point |= pointed && !commaed;
    own.comma |= commaed && !pointed;
    file.point |= own.point;
    file.comma |= own.comma;
    if (own.comma && hasAssumedPoint && !own.point) {
      throw new ModelException(
          UserText.quoted(cell)
              + " shows decimal commas, after points had been taken as decimal; set input.decimal"
              + " to comma");
    }
  }

  @Override
  public @Nullable String standard(String cell) {
    Model.Decimal decimal = decimal();
    if (isPlain(cell) && (decimal == Model.Decimal.POINT || cell.indexOf('.') < 0)) {
      return cell;
    }
    boolean pointed = POINTED.matcher(cell).matches();
    boolean commaed = COMMAED.matcher(cell).matches();
    if (decimal == Model.Decimal.AUTO
        && pointed
        && commaed
        && (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)) {
      // A comma that separates cells is no decimal mark, and a point is one unless semicolons do
      // that.
      if (delimiter != ',' && (delimiter == ';' || cell.indexOf('.') < 0)) {
        return null;
      }
      hasAssumedPoint = true;
    }
    if (decimal == Model.Decimal.COMMA) {
      return commaed ? without(cell, '.').replace(',', '.') : cell;
    }
    return pointed ? without(cell, ',') : cell;
  }

  @Override
  public String doubt(String cell) {
    return "the mark in "
        + UserText.quoted(cell)
        + " could be decimal or separate thousands, and no other number tells; set input.decimal to"
        + " point or comma";
  }

  /** A column that has shown both keeps to the point, and its other cells are then rejected. */
  private Model.Decimal decimal() {
    if (given != Model.Decimal.AUTO) {
      return given;
    }
    if (own.point || own.comma) {
      return own.point ? Model.Decimal.POINT : Model.Decimal.COMMA;
    }
    return file.point == file.comma
        ? Model.Decimal.AUTO
        : file.point ? Model.Decimal.POINT : Model.Decimal.COMMA;
  }

  /** Only ASCII, and nothing that could separate thousands but a point. */
  private static boolean isPlain(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == ',' || c == ' ' || c == '\'' || c > '~') {
        return false;
      }
    }
    return true;
  }

  private static String without(String cell, char separator) {
    StringBuilder kept = new StringBuilder();
    cell.chars()
        .filter(c -> c != separator && SPACES.indexOf(c) < 0)
        .forEach(c -> kept.append(c == '\u2212' ? '-' : (char) c));
    return kept.toString();
  }

  private static Pattern pattern(char decimal, char thousands) {
    String groups = "[1-9]\\d{0,2}(?:[" + thousands + SPACES + "]\\d{3}){1,20}";
    String indian = thousands == ',' ? "|[1-9]\\d?(?:,\\d\\d){1,20},\\d{3}" : "";
    return Pattern.compile(
        "[-+\u2212]?(?=[\\d"
            + decimal
            + "]*\\d)(?:"
            + groups
            + indian
            + "|\\d*)(?:["
            + decimal
            + "]\\d*)?(?:[eE][-+]?\\d+)?");
  }
}
