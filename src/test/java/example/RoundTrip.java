package example;

import dev.betastream.api.Betastream;
import dev.betastream.api.Stepper;
import dev.betastream.records.Estimate;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A library user's program that writes an estimate to a file, or reads one, and prints it. */
public final class RoundTrip {
  private RoundTrip() {}

  public static void main(String[] args) throws IOException {
    Path file = Path.of(args[1]);
    if (args[0].equals("write")) {
      Stepper stepper =
          Betastream.parse("{name: m, formula: y ~ 1, noise: 1, time: {field: t}}").stepper();
      Estimate estimate = (Estimate) stepper.step(Map.of("t", "2024-03-01", "y", 3.5)).get(0);
      Files.write(file, estimate.toByteBuffer().array());
      System.out.println(estimate);
    } else {
      System.out.println(Estimate.fromByteBuffer(ByteBuffer.wrap(Files.readAllBytes(file))));
    }
  }
}
