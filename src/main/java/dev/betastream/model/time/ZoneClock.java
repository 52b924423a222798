package dev.betastream.model.time;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneRules;

/**
 * A zone's clock, as a departure from its standard time.
 *
 * @param standard the milliseconds by which standard time is ahead of UTC
 */
record ZoneClock(ZoneRules rules, long standard) {
  /** Fixed, so that a later change of a zone's rules renumbers no stored step. */
  private static final Instant REFERENCE = Instant.parse("2024-01-01T00:00:00Z");

  ZoneClock(ZoneId zone) {
    this(zone.getRules(), 1000L * zone.getRules().getStandardOffset(REFERENCE).getTotalSeconds());
  }

  boolean isFixed() {
    return rules.isFixedOffset();
  }

  /** The milliseconds by which the clock is ahead of standard time, as it is in summer. */
  long saving(long time) {
    return isFixed()
        ? 0
        : 1000L * rules.getOffset(Instant.ofEpochMilli(time)).getTotalSeconds() - standard;
  }
}
