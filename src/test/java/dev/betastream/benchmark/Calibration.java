package dev.betastream.benchmark;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * Checks each constant of learning and monitoring: it compiles the code again with that constant
 * halved and doubled, and prints the {@link CalibrationSuite}'s figures.
 */
final class Calibration {
  private static final Path SOURCE = Path.of("src/main/java/dev/betastream/estimation");
  private static final Pattern CONSTANT =
      Pattern.compile("static final (int|double) (\\w+) = ([-\\d.e_]+);");

  private Calibration() {}

  static void print(Path folder) throws Exception {
    Map<Path, String> sources = new TreeMap<>();
    for (String name : List.of("learning", "monitor")) {
      try (Stream<Path> files = Files.list(SOURCE.resolve(name))) {
        for (Path file : files.filter(each -> !each.endsWith("package-info.java")).toList()) {
          sources.put(file.getFileName(), Files.readString(file));
        }
      }
    }
    System.out.println("| constant | " + CalibrationSuite.HEADER + " |");
    System.out.println("| as they are | " + figures(sources, folder) + " |");
    for (Map.Entry<Path, String> source : sources.entrySet()) {
      Matcher constant = CONSTANT.matcher(source.getValue());
      while (constant.find()) {
        for (double factor : new double[] {0.5, 2}) {
          String value = "(%s) (%s * %s)".formatted(constant.group(1), factor, constant.group(3));
          Map<Path, String> varied = new TreeMap<>(sources);
          varied.put(
              source.getKey(),
              new StringBuilder(source.getValue())
                  .replace(constant.start(3), constant.end(3), value)
                  .toString());
          System.out.printf(
              "| %s %s = %s x %s | %s |%n",
              source.getKey(),
              constant.group(2),
              constant.group(3),
              factor,
              figures(varied, folder));
        }
      }
    }
  }

  /**
   * All the files are compiled together, since a constant is copied into the classes that use it.
   */
  private static String figures(Map<Path, String> sources, Path folder) throws Exception {
    String classpath = System.getProperty("java.class.path");
    List<String> arguments =
        new ArrayList<>(
            List.of("-proc:none", "-nowarn", "-cp", classpath, "-d", folder.toString()));
    for (Map.Entry<Path, String> source : sources.entrySet()) {
      arguments.add(
          Files.writeString(folder.resolve(source.getKey()), source.getValue()).toString());
    }
    if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new))
        != 0) {
      return "does not compile";
    }
    List<URL> urls = new ArrayList<>(List.of(folder.toUri().toURL()));
    for (String entry : classpath.split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      return String.valueOf(
          ((Supplier<?>)
                  loader.loadClass(CalibrationSuite.class.getName()).getConstructor().newInstance())
              .get());
    }
  }
}
