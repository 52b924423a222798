package dev.betastream.io.wire;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.text.TimeParser;
import dev.betastream.io.wire.Fields.Role;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.RollUp;
import dev.betastream.model.Structure;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.limits.Rejection.Reason;
import dev.betastream.model.text.DecimalParser;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Timeline;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Takes what a model needs from a record's fields. One reader serves one thread. */
public final class ObservationReader {

  /** What a file has in place of the Kafka timestamp. */
  public static final String TIMESTAMP_COLUMN = "timestamp";

  private final Model model;
  private final TimeParser times;
  private final FieldParser parser;

  /**
   * The fields of which a record must have one to add to any total; none if every record counts.
   */
  private final List<String> rolledUp;

  public ObservationReader(Model model) {
    this.model = model;
    times = new TimeParser(model.time());
    parser = new FieldParser(model.input());
    RollUp rollUp = model.input().rollUp();
    rolledUp =
        rollUp == null || rollUp.counts() ? List.of() : rollUp.fieldsOf(rollUp.totals().keySet());
  }

  /** The series' name. Several fields are joined by slashes, and their own are escaped. */
  public String series(Fields fields, @Nullable String key) throws Rejection {
    try {
      return joinSeries(fields, key);
    } catch (Rejection cause) {
      throw unlessDelete(fields, cause);
    }
  }

  /**
   * A name that is the same for all records of a series, and for all the series of a wide record.
   */
  public String group(Fields fields, @Nullable String key) throws Rejection {
    return series(model.isWide() ? WideRecords.whole(fields) : fields, key);
  }

  private String joinSeries(Fields fields, @Nullable String key) throws Rejection {
    List<String> names = model.seriesFields();
    if (names.isEmpty()) {
      return Model.ONLY_SERIES;
    }
    String joined = "";
    for (String name : names) {
      Object value = name.equals(Model.KEY) ? key : lookUp(fields, name, Role.SERIES, names.size());
      String part = FieldParser.name(name, present(name, value));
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

  /**
   * The record's values. With a roll-up, each is that of the field which its total is made from.
   *
   * @throws Rejection which is {@link Rejection#DELETE} for a database's delete
   */
  public ParsedRecord read(Fields fields) throws Rejection {
    ParsedRecord record;
    try {
      record = parse(fields);
      record = repeatsAfter() > 0 ? record.at(record.time(), repeatsAfter()) : record;
    } catch (Rejection cause) {
      throw unlessDelete(fields, cause);
    }
    Envelope.Operation operation = envelope(fields).operation();
    // A model that names what a delete has, such as before.price, takes it as an observation.
    if (operation == Envelope.Operation.DELETE && model.input().rollUp() != null) {
      throw Rejection.DELETE;
    }
    return operation == Envelope.Operation.UPDATE ? record.asUpdate() : record;
  }

  private Rejection unlessDelete(Fields fields, Rejection cause) {
    return envelope(fields).operation() == Envelope.Operation.DELETE ? Rejection.DELETE : cause;
  }

  private ParsedRecord parse(Fields fields) throws Rejection {
    boolean planned = isPlan(fields);
    long time = time(fields);
    requireWorkingDay(time);
    Structure.SiteColumns columns = model.structure().siteColumns();
    if (columns != null) {
      return columns(fields, time, columns);
    }
    if (!planned) {
      requireSomeTotal(fields);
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

  private void requireWorkingDay(long time) throws Rejection {
    Timeline timeline = model.time();
    if (timeline.grid() != null && !timeline.grid().covers(time, model.input().rollUp() == null)) {
      throw new Rejection(
          Reason.BAD_VALUE,
          "its time, %s, is on a day that time.days leaves out"
              .formatted(Instant.ofEpochMilli(time).atZone(timeline.zone()).toOffsetDateTime()));
    }
  }

  /** See {@link TimeParser#repeatsAfter}, of the last record whose time was read. */
  public long repeatsAfter() {
    return times.repeatsAfter();
  }

  private @Nullable String member(Fields fields) throws Rejection {
    String field = model.structure().memberField();
    if (field == null) {
      return null;
    }
    String member = FieldParser.name(field, present(field, get(fields, field)));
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
      Object value = get(fields, site);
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
    Object value = name == null ? Fields.ABSENT : get(fields, name);
    if (value == Fields.ABSENT) {
      return model.time().hasTime() && Boolean.TRUE.equals(fields.standIn(Role.PLAN));
    }
    double flag = parser.number(requireNonNull(name), value);
    if (flag != 0 && flag != 1 && !Double.isNaN(flag)) {
      throw FieldParser.badValue(name, flag, "is not true or false");
    }
    return flag == 1;
  }

  /** Whether a file's row says what its Kafka timestamp is. */
  public boolean hasTimestamp(Fields fields) {
    return lookUp(fields, Timeline.TIMESTAMP, Role.TIME, 1) != Fields.ABSENT;
  }

  public long time(Fields fields) throws Rejection {
    List<String> names = model.time().fields();
    Object whole = null;
    for (String name : names) {
      Object value = present(name, lookUp(fields, name, Role.TIME, names.size()));
      Object part =
          value == null || value instanceof String ? FieldParser.name(name, value) : value;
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

  /** A plan, or a record that is rolled up, need give only the fields that it has values for. */
  private @Nullable Object needed(Fields fields, String name, boolean planned) throws Rejection {
    RollUp rollUp = model.input().rollUp();
    String source = rollUp == null || planned ? name : rollUp.total(name).field();
    Object value = source == null ? null : get(fields, source);
    return value == Fields.ABSENT && (planned || rollUp != null || !isNeeded(fields, name))
        ? null
        : present(name, value);
  }

  private boolean isNeeded(Fields fields, String name) throws Rejection {
    String member = member(fields);
    return member == null || model.structure().needs(member, name, model.formula());
  }

  /** A misspelt field would otherwise add up to zero for ever. */
  private void requireSomeTotal(Fields fields) throws Rejection {
    if (rolledUp.isEmpty()
        || rolledUp.stream().anyMatch(name -> get(fields, name) != Fields.ABSENT)) {
      return;
    }
    throw new Rejection(
        Reason.MISSING_FIELD,
        "it has none of the fields of rollup, such as " + UserText.quoted(rolledUp.get(0)));
  }

  private @Nullable Object lookUp(Fields fields, String name, Role role, int fieldsInRole) {
    Object value = get(fields, name);
    if (value == Fields.ABSENT && name.equals(Timeline.TIMESTAMP)) {
      return fields.get(TIMESTAMP_COLUMN);
    }
    return value == Fields.ABSENT && fieldsInRole == 1 ? fields.standIn(role) : value;
  }

  private @Nullable Object get(Fields fields, String name) {
    Object value = fields.get(name);
    return value == Fields.ABSENT ? envelope(fields).row().apply(name) : value;
  }

  private Envelope envelope(Fields fields) {
    return model.input().opensEnvelopes() ? fields.envelope() : Envelope.NONE;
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
