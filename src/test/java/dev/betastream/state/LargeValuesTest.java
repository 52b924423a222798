package dev.betastream.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.betastream.Models;
import dev.betastream.engine.Engine;
import dev.betastream.engine.OrderedSeries;
import dev.betastream.engine.ResultKind;
import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LargeValuesTest {
  private static final int REGRESSORS = 199;

  @Test
  void theWidestModelKeepsToKafkasLimitAndOpensWhole() throws Rejection {
    Model model =
        Models.model(
            "noise: 1\n"
                + "coefficients: {default: {variance: 1e-4}}\n"
                + "output: {covariance: false}\n"
                + "formula: y ~ "
                + IntStream.rangeClosed(1, REGRESSORS)
                    .mapToObj(i -> "x" + i)
                    .collect(Collectors.joining(" + ")));
    Engine engine = ModelKinds.engine(model, Set.of(ResultKind.ESTIMATES));
    Map<String, byte[]> side = new HashMap<>();
    ByteStore store = Models.sideStoreOn(side);
    OrderedSeries stored = engine.start("all", store);
    OrderedSeries steady = engine.start("all");
    Random random = new Random(1);
    int mostPieces = 0;
    for (int row = 0; row < 30; row++) {
      ParsedRecord reading =
          Models.reading(
              model,
              Models.record(row, random.nextGaussian(), random.doubles(REGRESSORS).toArray()));
      assertThat(Models.step(stored, reading).equals(Models.step(steady, reading))).isTrue();
      if (row % 7 == 0) {
        byte[] value = Models.save(engine, stored);
        assertThat(value.length).isLessThanOrEqualTo(LargeValues.LARGEST);
        assertThat(side.values()).allMatch(piece -> piece.length <= LargeValues.LARGEST);
        mostPieces = Math.max(mostPieces, side.size());
        stored = Models.restore(engine, value, store);
      }
    }
    assertThat(mostPieces).isEqualTo(2);
  }

  @Test
  void piecesGoWhenTheValueShrinksAndMixedOnesAreRefused() {
    Map<String, byte[]> side = new HashMap<>();
    LargeValues large = new LargeValues(Models.sideStoreOn(side));
    Function<Parts, byte[]> writer =
        parts -> {
          StateWriter out = new StateWriter();
          parts.write(out);
          return out.toBytes();
        };
    Function<byte[], Parts> reader = bytes -> Parts.read(new StateReader(bytes));
    String name = "n".repeat(2_500_000);
    Parts stub = reader.apply(large.write("k", new Parts().put(Part.UNIT_NAME, name), writer));
    assertThat(large.read("k", stub, reader).require(Part.UNIT_NAME)).isEqualTo(name);
    side.get(SideKeys.piece("k", 1))[0]++;
    assertThatThrownBy(() -> large.read("k", stub, reader))
        .hasMessageContaining("not written together");
    large.write("k", new Parts().put(Part.UNIT_NAME, "n"), writer);
    assertThat(side).isEmpty();
  }
}
