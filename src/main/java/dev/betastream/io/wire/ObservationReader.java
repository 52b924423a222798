package dev.betastream.io.wire;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.text.TimeParser;
import dev.betastream.io.wire.Fields.Role;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.Structure;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import java.time.DateTimeException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes what a model needs from a record's fields. One reader serves one thread. */
public final class ObservationReader {

  private final Model model;
  private final TimeParser times;
  private final FieldParser parser;

  public ObservationReader(Model model) {
    this.model = model;
    times = new TimeParser(model.time());
    parser = new FieldParser(model.input());
  }

  /** The series' name. Several fields are joined by slashes, and their own are escaped. */
  public String series(Fields fields, @Nullable String key) throws Rejection {
    List<String> names = model.seriesFields();
    if (names.isEmpty()) {
      return Model.ONLY_SERIES;
    }
    String joined = "";
    for (String name : names) {
      Object value = name.equals(Model.KEY) ? key : lookUp(fields, name, Role.SERIES, names.size());
      String part = FieldParser.text(name, present(name, value));
      if (part == null) {
        throw new Rejection(
            Reason.MISSING_FIELD,
            "it has no value for " + UserText.quoted(name) + ", which names its series");
      }
      String escaped = names.size() == 1 ? part : part.replace("\\", "\\\\").replace("/", "\\/");
      joined = joined.isEmpty() ? escaped : joined + "/" + escaped;
    }
    return shortEnough("the series", joined, Limits.SERIES_NAME_LENGTH);
  }

  public ParsedRecord read(Fields fields) throws Rejection {
    boolean planned = isPlan(fields);
    long time = time(fields);
    Structure.SiteColumns columns = model.structure().siteColumns();
    if (columns != null) {
      return columns(fields, time, columns);
    }
    Formula formula = model.formula();
    double[] numbers = new double[formula.numberFields().size()];
    for (int i = 0; i < numbers.length; i++) {
      String name = formula.numberFields().get(i);
      numbers[i] = parser.number(name, needed(fields, name, planned));
    }
    @Nullable String[] labels = new String[formula.labelFields().size()];
    for (int i = 0; i < labels.length; i++) {
      String name = formula.labelFields().get(i);
      String level = parser.level(name, needed(fields, name, planned));
      labels[i] = level == null ? null : shortEnough(name, level, Limits.LEVEL_LENGTH);
    }
    return new ParsedRecord(time, member(fields), numbers, labels, planned);
  }

  private @Nullable String member(Fields fields) throws Rejection {
    String field = model.structure().memberField();
    if (field == null) {
      return null;
    }
    String member = FieldParser.text(field, present(field, fields.get(field)));
    if (member == null) {
      throw new Rejection(Reason.MISSING_FIELD, "it has no value for " + UserText.quoted(field));
    }
    return shortEnough(field, member, Limits.LEVEL_LENGTH);
  }

  /** A record with one column for each site. A site that it lacks is missing. */
  private ParsedRecord columns(Fields fields, long time, Structure.SiteColumns columns)
      throws Rejection {
    Map<String, Double> values = new LinkedHashMap<>();
    for (String site : columns.sites()) {
      Object value = fields.get(site);
      if (value != Fields.ABSENT) {
        values.put(site, parser.number(site, value));
      }
    }
    if (values.isEmpty()) {
      throw new Rejection(
          Reason.MISSING_FIELD,
          "it has no field for any site, such as " + UserText.quoted(columns.sites().get(0)));
    }
    for (String name : columns.admitsOthers() ? fields.names() : List.<String>of()) {
      Object value = fields.get(name);
      boolean numeric =
          value instanceof Number
              || (value instanceof String text && !Double.isNaN(DecimalParser.parse(text.strip())));
      boolean other =
          values.containsKey(name)
              || model.time().fields().contains(name)
              || model.seriesFields().contains(name);
      if (numeric && !other && !name.isBlank()) {
        values.put(
            shortEnough("the column", name, Limits.LEVEL_LENGTH), parser.number(name, value));
      }
    }
    return new ParsedRecord(
        time,
        null,
        values.values().stream().mapToDouble(Double::doubleValue).toArray(),
        values.keySet().toArray(new String[0]),
        false);
  }

  public boolean isPlan(Fields fields) throws Rejection {
    String name = model.forecast().planField();
    Object value = name == null ? Fields.ABSENT : fields.get(name);
    if (value == Fields.ABSENT) {
      return model.time().hasTime() && Boolean.TRUE.equals(fields.standIn(Role.PLAN));
    }
    double flag = parser.number(requireNonNull(name), value);
    if (flag != 0 && flag != 1 && !Double.isNaN(flag)) {
      throw FieldParser.badValue(name, flag, "is not true or false");
    }
    return flag == 1;
  }

  public long time(Fields fields) throws Rejection {
    List<String> names = model.time().fields();
    Object whole = null;
    for (String name : names) {
      Object value = present(name, lookUp(fields, name, Role.TIME, names.size()));
      Object part =
          value == null || value instanceof String ? FieldParser.text(name, value) : value;
      if (part == null) {
        throw new Rejection(
            Reason.MISSING_FIELD,
            "it has no value for " + UserText.quoted(name) + ", which gives its time");
      }
      whole = whole == null ? part : whole + " " + part;
    }
    try {
      return whole == null ? 0 : times.parse(whole);
    } catch (DateTimeException e) {
      throw FieldParser.badValue(
          String.join(" ", names), requireNonNull(whole), String.valueOf(e.getMessage()));
    }
  }

  /** A plan need give only the fields that it has values for. */
  private static @Nullable Object needed(Fields fields, String name, boolean planned)
      throws Rejection {
    Object value = fields.get(name);
    return planned && value == Fields.ABSENT ? null : present(name, value);
  }

  private static @Nullable Object lookUp(Fields fields, String name, Role role, int fieldsInRole) {
    Object value = fields.get(name);
    return value == Fields.ABSENT && fieldsInRole == 1 ? fields.standIn(role) : value;
  }

  private static @Nullable Object present(String name, @Nullable Object value) throws Rejection {
    if (value == Fields.ABSENT) {
      throw new Rejection(Reason.MISSING_FIELD, "it has no field " + UserText.quoted(name));
    }
    return value;
  }

  private static String shortEnough(String what, String text, int limit) throws Rejection {
    if (text.length() > limit) {
      throw new Rejection(
          Reason.TOO_LARGE,
          what + " " + UserText.quoted(text) + " is longer than " + limit + " characters");
    }
    return text;
  }
}
