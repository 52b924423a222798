package dev.betastream.estimation.component;

import dev.betastream.estimation.SideStore;
import dev.betastream.state.SideKeys;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Some numbers for each step of a period, kept in pages. The current page is part of the series'
 * main value, and is put in the side store when the series leaves it.
 */
final class SlotPages {
  static final int SLOTS = 12;

  private final int period;
  private final int width;
  private final SideStore sideStore;

  /** Brings a page that an earlier release stored up to date. */
  private final UnaryOperator<double[]> upgrade;

  double[] page;
  int pageNumber = -1;

  // The last other page that has been read.
  private double[] visited;
  private int visitedNumber = -1;

  SlotPages(int period, int width, SideStore sideStore, UnaryOperator<double[]> upgrade) {
    this.period = period;
    this.width = width;
    this.sideStore = sideStore;
    this.upgrade = upgrade;
    page = new double[SLOTS * width];
    visited = page;
  }

  /** Makes a step's page the current one. */
  void reach(int phase) {
    if (phase / SLOTS != pageNumber) {
      double[] next = pageOf(phase);
      if (pageNumber >= 0) {
        store(pageNumber, page);
      }
      page = next;
      pageNumber = phase / SLOTS;
      visitedNumber = -1;
    }
  }

  double get(int phase, int number) {
    return pageOf(phase)[phase % SLOTS * width + number];
  }

  void set(int phase, int number, double value) {
    double[] own = pageOf(phase);
    own[phase % SLOTS * width + number] = value;
    if (phase / SLOTS != pageNumber) {
      store(phase / SLOTS, own);
    }
  }

  /** Removes its pages from the side store. */
  void discard() {
    IntStream.rangeClosed(0, period / SLOTS)
        .forEach(number -> sideStore.remove(SideKeys.seasonPage(period, number)));
  }

  void copyTo(SideStore other) {
    for (int number = 0; number <= period / SLOTS; number++) {
      String key = SideKeys.seasonPage(period, number);
      double[] stored = sideStore.get(key, ComponentMapper::restorePage);
      if (stored != null) {
        other.put(key, stored.clone(), ComponentMapper::toParts);
      }
    }
  }

  double[] upToDate(double[] stored) {
    return stored.length == SLOTS * width ? stored : upgrade.apply(stored);
  }

  private void store(int number, double[] numbers) {
    sideStore.put(SideKeys.seasonPage(period, number), numbers, ComponentMapper::toParts);
  }

  private double[] pageOf(int phase) {
    int number = phase / SLOTS;
    if (number == pageNumber) {
      return page;
    }
    if (number != visitedNumber) {
      double[] stored =
          sideStore.get(SideKeys.seasonPage(period, number), ComponentMapper::restorePage);
      visited = stored == null ? new double[SLOTS * width] : upToDate(stored);
      visitedNumber = number;
    }
    return visited;
  }
}
