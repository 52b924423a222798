package dev.betastream.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("core")
class PartTest {
  /** As stored format 2 first wrote a step's totals, without fingerprints. */
  @Test
  void anEarlierVersionIsReadAsTodaysRecordAndWrittenInTodaysVersion() {
    StateWriter out = new StateWriter();
    out.writeLong(Part.STEP_TOTALS.number);
    out.writeLong(1);
    out.writeSection(
        List.of(7L),
        (slots, section) ->
            section.writeList(
                slots,
                (slot, each) -> {
                  each.writeLong(slot);
                  each.writeLong(3);
                  each.writeLong(70);
                  new StoredValues(new double[] {2.5}, new String[0]).write(each);
                  each.writeVector(new double[] {3});
                  each.writeString("orders");
                  each.writeLong(1);
                  each.writeLong(99);
                }));
    Parts earlier = Parts.read(new StateReader(out.toBytes()));
    out.clear();
    earlier.write(out);
    StateReader header = new StateReader(out.toBytes());
    header.readLong();
    assertThat(header.readLong()).isEqualTo(2);
    assertThat(Parts.read(new StateReader(out.toBytes())).require(Part.STEP_TOTALS))
        .singleElement()
        .usingRecursiveComparison()
        .isEqualTo(
            new StoredStepTotals(
                7,
                3,
                70,
                new StoredValues(new double[] {2.5}, new String[0]),
                new double[] {3},
                "orders",
                1,
                99,
                List.of()));
  }
}
