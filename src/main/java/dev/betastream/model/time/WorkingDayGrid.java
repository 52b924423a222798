package dev.betastream.model.time;

import static java.util.Objects.requireNonNull;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** The steps of another grid that begin on some days of the week, numbered without gaps. */
public final class WorkingDayGrid implements TimeGrid {
  private static final Instant EARLIEST = Instant.parse("0001-01-01T00:00:00Z");
  private static final Instant LATEST = Instant.parse("+10001-01-01T00:00:00Z");

  private final TimeGrid all;
  private final ZoneId zone;
  private final Set<DayOfWeek> days;
  private final long perDay;

  /** From each epoch day on, the steps that changes of the clock have added to working days. */
  private final NavigableMap<Long, Long> added = new TreeMap<>(Map.of(Long.MIN_VALUE, 0L));

  /** The step must be a day, or divide one. */
  public WorkingDayGrid(TimeGrid all, TimeSpan step, ZoneId zone, Set<DayOfWeek> days) {
    this.all = all;
    this.zone = zone;
    this.days = Collections.unmodifiableSet(EnumSet.copyOf(days));
    perDay = Duration.ofDays(1).toMillis() / step.millis();
    long total = 0;
    long counted = Long.MIN_VALUE;
    for (ZoneOffsetTransition change = zone.getRules().nextTransition(EARLIEST);
        change != null && change.getInstant().isBefore(LATEST);
        change = zone.getRules().nextTransition(change.getInstant())) {
      long changeDay = change.getDateTimeBefore().toLocalDate().toEpochDay();
      for (long day = Math.max(counted, changeDay - 1); day <= changeDay + 1; day++) {
        long extra = isWorking(day) ? firstOfAll(day + 1) - firstOfAll(day) - perDay : 0;
        if (extra != 0) {
          total += extra;
          added.put(day + 1, total);
        }
        counted = day + 1;
      }
    }
  }

  public Set<DayOfWeek> days() {
    return days;
  }

  /** A time on another day goes to the next step. */
  @Override
  public long slotOf(long time) {
    return atOrAfter(all.slotOf(time));
  }

  @Override
  public long slotContaining(long time) {
    return atOrAfter(all.slotContaining(time) + 1) - 1;
  }

  @Override
  public long timeOf(long slot) {
    return all.timeOf(unbroken(slot));
  }

  @Override
  public boolean covers(long time, boolean byNearest) {
    return isWorking(dayOf(byNearest ? all.slotOf(time) : all.slotContaining(time)));
  }

  @Override
  public long unbroken(long slot) {
    long day = 7 * Math.floorDiv(slot, perDay * days.size());
    while (first(day) > slot) {
      day--;
    }
    while (first(day + 1) <= slot) {
      day++;
    }
    return firstOfAll(day) + slot - first(day);
  }

  @Override
  public String signature() {
    return all.signature() + " on " + days;
  }

  TimeGrid all() {
    return all;
  }

  private long atOrAfter(long slotOfAll) {
    long day = dayOf(slotOfAll);
    return first(day) + (isWorking(day) ? slotOfAll - firstOfAll(day) : 0);
  }

  /** The first slot on an epoch day or after it. */
  private long first(long day) {
    long working = Math.floorDiv(day, 7) * days.size();
    for (long earlier = day - Math.floorMod(day, 7); earlier < day; earlier++) {
      working += isWorking(earlier) ? 1 : 0;
    }
    return working * perDay + requireNonNull(added.floorEntry(day)).getValue();
  }

  private long firstOfAll(long day) {
    return all.slotContaining(
            LocalDate.ofEpochDay(day).atStartOfDay(zone).toInstant().toEpochMilli() - 1)
        + 1;
  }

  private long dayOf(long slotOfAll) {
    long day = LocalDate.ofInstant(Instant.ofEpochMilli(all.timeOf(slotOfAll)), zone).toEpochDay();
    // A clock that goes back over midnight shows the day before again.
    return firstOfAll(day + 1) <= slotOfAll ? day + 1 : day;
  }

  private boolean isWorking(long day) {
    return days.contains(LocalDate.ofEpochDay(day).getDayOfWeek());
  }
}
