package dev.betastream.io.modelfile;

import dev.betastream.io.text.DateSpelling;
import dev.betastream.io.text.TimeParser;
import dev.betastream.model.IgnoredPeriods;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.Names;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.Timeline;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads {@code ignore}: a list of periods, or the name of a CSV file of them. */
final class IgnoreSettings {
  private final TimeParser parser;
  private final int seriesFields;
  private final List<IgnoredPeriods.Period> forAll = new ArrayList<>();
  private final Map<String, List<IgnoredPeriods.Period>> bySeries = new HashMap<>();

  private IgnoreSettings(Timeline time, int seriesFields) {
    parser = new TimeParser(time);
    this.seriesFields = seriesFields;
  }

  static IgnoredPeriods read(Setting section, Timeline time, int seriesFields, Path folder) {
    IgnoreSettings periods = new IgnoreSettings(time, seriesFields);
    if (section.isSet() && !time.hasTime()) {
      throw section.error("periods are of time, so the model needs time.field");
    }
    if (section.isSingle()) {
      periods.readFile(section, folder);
    } else {
      for (Setting item : section.items()) {
        item.allowing("from", "to", "series");
        periods.add(
            item.get("from").text(),
            item.get("to").text(),
            item.get("series").texts(),
            item::error);
      }
    }
    return new IgnoredPeriods(periods.forAll, periods.bySeries);
  }

  private void readFile(Setting name, Path folder) {
    SideTable table;
    try {
      table = new SideTable(folder.resolve(name.text()), name::error, 0);
    } catch (InvalidPathException e) {
      throw name.error(UserText.quoted(name.text()) + " cannot name a file");
    }
    int from = table.required("from");
    int to = table.required("to");
    int series = table.column("series");
    DateSpelling spelling = new DateSpelling();
    IntStream.range(1, table.size())
        .forEach(
            row -> Stream.of(from, to).forEach(column -> spelling.notice(table.text(row, column))));
    UnaryOperator<String> standard =
        cell -> Objects.requireNonNullElse(spelling.standard(cell), cell);
    IntStream.range(1, table.size())
        .forEach(
            row -> {
              String own = series < 0 ? "" : table.text(row, series);
              add(
                  standard.apply(table.text(row, from)),
                  standard.apply(table.text(row, to)),
                  own.isEmpty() ? List.of() : List.of(own),
                  fault -> table.error(row, fault));
            });
  }

  private void add(
      String from, String to, List<String> series, Function<String, ModelException> error) {
    IgnoredPeriods.Period period =
        new IgnoredPeriods.Period(
            slot(from, parser::slotOf, error), slot(to, parser::lastSlotOf, error));
    if (period.last() < period.first()) {
      throw error.apply("the period ends before it begins");
    }
    if (series.isEmpty()) {
      forAll.add(period);
    }
    series.forEach(
        name ->
            bySeries
                .computeIfAbsent(Names.ofSeries(name, seriesFields), key -> new ArrayList<>())
                .add(period));
  }

  private static long slot(
      String text, ToLongFunction<String> parse, Function<String, ModelException> error) {
    try {
      return parse.applyAsLong(text);
    } catch (DateTimeException e) {
      throw error.apply(UserText.quoted(text) + " " + e.getMessage());
    }
  }
}
