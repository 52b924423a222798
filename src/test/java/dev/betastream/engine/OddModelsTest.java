package dev.betastream.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.betastream.Models;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An exception from a model that was accepted would stop the service at every restart. */
@Tag("core")
class OddModelsTest {
  private static final int MODELS = 5 * OddModels.COMBINATIONS;

  @Test
  void anAcceptedModelTakesAnyRecordsWithNoNanAndTheSameThroughStorage(@TempDir Path folder)
      throws IOException {
    Path sites = Files.writeString(folder.resolve("sites.csv"), OddModels.SITES);
    Set<String> drawn = new HashSet<>();
    Set<String> run = new HashSet<>();
    for (int seed = 0; seed < MODELS; seed++) {
      OddModels odd = new OddModels(seed);
      if (odd.isForbidden()) {
        continue;
      }
      String yaml = odd.model(sites.toString());
      String combination = odd.kind + new TreeSet<>(odd.features);
      drawn.add(combination);
      Model model;
      try {
        model = Models.model(yaml);
      } catch (ModelException e) {

        continue;
      }
      run.add(combination);
      List<String> records = odd.records();
      List<SpecificRecord> results = Models.results(model, records);
      assertThat(results.toString()).as(yaml).doesNotContain("NaN", "Infinity");
      assertThat(Models.resultsThroughStorage(model, records)).as(yaml).isEqualTo(results);
    }
    assertThat(run).isEqualTo(drawn);
  }
}
