package dev.betastream.cli;

import dev.betastream.engine.ResultKind;
import dev.betastream.io.datafile.RecordCounts;
import dev.betastream.kafka.client.FileSender;
import dev.betastream.kafka.client.ResultReader;
import dev.betastream.model.Model;
import dev.betastream.model.limits.ModelException;
import dev.betastream.records.Rejected;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code betastream run}. */
@Command(
    name = "run",
    header = "Run a model on Kafka.",
    description =
        "Reads the model's input topic and writes its results, creating the topics that are absent."
            + " Without --bootstrap-servers it starts a real Kafka broker in this process, on"
            + " loopback.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExamples:%n",
    footer = {
      "  betastream run model.yaml --bootstrap-servers kafka:9092",
      "  betastream run model.yaml --input sales.csv --once --emit forecasts"
    })
final class RunCommand extends Subcommand {
  @Mixin final ModelArgument modelFile = new ModelArgument();
  @Mixin final ClusterOptions kafka = new ClusterOptions();

  @Option(
      names = "--data-dir",
      paramLabel = "FOLDER",
      description =
          "Where the state and the embedded broker's data are kept: betastream-data by default,"
              + " or a temporary folder with --input and --once together.")
  @Nullable Path dataFolder;

  @Mixin final ServiceOptions options = new ServiceOptions();

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "Send this first. " + OrderOption.FILE_HELP)
  @Nullable Path input;

  @Mixin final OrderOption order = new OrderOption();

  @Option(names = "--once", description = "Use up the input topic, print the results, and exit.")
  boolean once;

  @Option(
      names = "--carry-over",
      description =
          "Accept a changed formula: the terms that both have keep what they learnt, and new ones"
              + " start unknown.")
  boolean carryOver;

  @Mixin final EmitOption emit = new EmitOption();
  @Mixin final FormatOption format = new FormatOption();

  @Override
  public void run() {
    Model model = modelFile.read();
    if (emit.given != null && !once) {
      throw new ModelException(
          "--emit goes with --once; 'betastream tail' follows a running service");
    }
    if (input != null) {
      FileSender.requireJsonInput(model);
    }
    try (Resources resources = new Resources(console())) {
      DataFolder folder = resources.start(this::openFolder);
      ServiceOptions.Prepared prepared =
          options.prepare(model, kafka, folder, once, carryOver, resources, console());
      if (once) {
        runOnce(model, prepared);
      } else {
        start(model, prepared);
        console()
            .note(
                "Running "
                    + model.name()
                    + " on the topic "
                    + String.join(" and ", model.input().topics())
                    + ". Ctrl-C stops it.");
        prepared.service().awaitStop();
      }
    }
  }

  private DataFolder openFolder() {
    if (dataFolder != null) {
      return DataFolder.at(dataFolder);
    }
    return once && input != null ? DataFolder.temporary() : DataFolder.at(DataFolder.DEFAULT);
  }

  private void start(Model model, ServiceOptions.Prepared prepared) {
    prepared.service().start();
    if (input != null) {
      console()
          .report(FileSender.send(prepared.cluster(), model, order.open(console(), model, input)));
    }
  }

  private void runOnce(Model model, ServiceOptions.Prepared prepared) {
    RecordCounts counts = new RecordCounts();
    try (var results = new ResultReader(prepared.cluster(), model, emit.kind(), false);
        var rejections = new ResultReader(prepared.cluster(), model, ResultKind.REJECTED, false);
        Output output = format.open(console(), model, true)) {
      start(model, prepared);
      prepared.service().finish();
      results.drain(output::print);
      rejections.drain(rejected -> counts.reject((Rejected) rejected));
    }
    if (!prepared.notifier().finish()) {
      console()
          .note("Some alerts have not been delivered. They stay on their topic for the next run.");
    }
    counts.accept(prepared.service().accepted());
    if (input != null || counts.rejected() > 0) {
      console().report(counts);
    }
  }
}
