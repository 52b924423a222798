package dev.betastream.estimation.design;

import dev.betastream.model.dynamics.CoefficientDynamics;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** How a series' coefficients under one formula match those under another: by name and dynamics. */
public record LayoutChange(CoefficientLayout before, CoefficientLayout after) {
  /** The earlier coefficient that one goes on from, or -1. */
  public int sourceOf(int coefficient) {
    return IntStream.range(0, before.size())
        .filter(
            i ->
                before.name(i).equals(after.name(coefficient))
                    && before
                        .dynamicsOf(i)
                        .signature()
                        .equals(after.dynamicsOf(coefficient).signature()))
        .findFirst()
        .orElse(-1);
  }

  public boolean keeps(int earlier) {
    return IntStream.range(0, after.size()).anyMatch(i -> sourceOf(i) == earlier);
  }

  /** For each block of the later filter, the earlier block that it goes on from, or -1. */
  public int[] blockSources() {
    int first = after.freeParameters().atRest().firstCoefficientBlock();
    List<Integer> earlierStarts = blockStarts(before);
    return IntStream.concat(
            IntStream.range(0, first),
            blockStarts(after).stream()
                .mapToInt(start -> earlierStarts.indexOf(sourceOf(start)))
                .map(block -> block < 0 ? -1 : first + block))
        .toArray();
  }

  /** The new slopes on fields, whose usual values the intercept has been standing for. */
  public List<Integer> newSlopes() {
    return IntStream.range(0, after.size())
        .filter(
            i ->
                sourceOf(i) < 0
                    && after.hasCentre(i)
                    && after.regressor(i).column().expression().fields().findAny().isPresent())
        .boxed()
        .toList();
  }

  private static List<Integer> blockStarts(CoefficientLayout layout) {
    List<Integer> starts = new ArrayList<>();
    int start = 0;
    for (CoefficientDynamics block : layout.declaredDynamics()) {
      starts.add(start);
      start += block.process().terms();
    }
    return starts;
  }
}
