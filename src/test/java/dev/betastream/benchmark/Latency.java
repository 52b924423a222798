package dev.betastream.benchmark;

import dev.betastream.engine.ResultKind;
import dev.betastream.kafka.topology.Floor;
import dev.betastream.kafka.topology.Trial;
import dev.betastream.model.Model;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToDoubleFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;

/**
 * The time from a record's turn to be produced until a consumer has its committed estimate. The
 * turns follow a fixed schedule, so a producer that is held up hides no delay.
 */
final class Latency {
  /** Left out of the figures, while connections are made and the series start. */
  private static final int SETTLING_SECONDS = 3;

  private final Rig rig;
  private final int seconds;
  private int topics;

  Latency(Rig rig, int seconds) {
    this.rig = rig;
    this.seconds = seconds;
  }

  /** Both get the same load: half of what the service can take. */
  void compare(Throughput throughput, Figures figures) throws Exception {
    double load = throughput.rate(Workload.GIVEN, null, Map.of()) / 2;
    Figures.print("Half load", load, "records/s");
    double floor = worstPercent(load, throughput.floor, Map.of());
    double ours = worstPercent(load, null, Map.of());
    Figures.print("Floor, 99th percentile", floor, "ms");
    Figures.print("Given variances, 99th percentile", ours, "ms");
    figures.ratio("latency_vs_floor", floor / ours);
  }

  /** The 99th percentile in milliseconds, at so many records a second. */
  double worstPercent(double load, Floor floor, Map<String, String> settings) throws Exception {
    String topic = rig.fill("live" + ++topics, Throughput.FEW, 0);
    Model model = rig.model(topic, Workload.GIVEN);
    float[] delays = new float[(int) (load * (SETTLING_SECONDS + seconds))];
    try (Trial trial = rig.start(model, floor, settings);
        var producer = rig.producer();
        var consumer = rig.consumer(ResultKind.ESTIMATES.topic(model))) {
      long began = System.nanoTime();
      IntToDoubleFunction overdue =
          record -> (System.nanoTime() - began) / 1e6 - record * 1e3 / load;
      FutureTask<Void> sending =
          new FutureTask<>(() -> send(producer, topic, delays.length, overdue));
      new Thread(sending).start();
      receive(consumer, delays, overdue);
      sending.get();
      trial.rate(delays.length);
    }
    rig.forget(model);
    int first = (int) (load * SETTLING_SECONDS);
    Arrays.sort(delays, first, delays.length);
    return delays[first + (int) (0.99 * (delays.length - first))];
  }

  private static Void send(
      KafkaProducer<String, byte[]> producer,
      String topic,
      int records,
      IntToDoubleFunction overdue)
      throws IOException {
    Workload workload = new Workload(Throughput.FEW);
    for (int record = 0; record < records; record++) {
      while (overdue.applyAsDouble(record) < 0) {
        LockSupport.parkNanos(2_000_000);
      }
      var unused = producer.send(workload.nextRecord(topic));
    }
    return null;
  }

  /** A series' estimates come in order, so their count says which record each one answers. */
  private static void receive(
      KafkaConsumer<String, byte[]> consumer, float[] delays, IntToDoubleFunction overdue) {
    int[] seen = new int[Throughput.FEW];
    for (int left = delays.length; left > 0; ) {
      ConsumerRecords<String, byte[]> estimates = consumer.poll(Duration.ofMinutes(1));
      if (estimates.isEmpty() && overdue.applyAsDouble(delays.length) > 60_000) {
        throw new IllegalStateException(left + " estimates did not come");
      }
      for (ConsumerRecord<String, byte[]> estimate : estimates) {
        int series = Workload.seriesOf(estimate.key());
        int record = seen[series]++ * seen.length + series;
        delays[record] = (float) overdue.applyAsDouble(record);
        left--;
      }
    }
  }
}
