package dev.betastream.io.modelfile;

import static java.util.Objects.requireNonNull;

import dev.betastream.io.text.TextFiles;
import dev.betastream.model.Model;
import dev.betastream.model.Pool;
import dev.betastream.model.dynamics.FilterSpecification;
import dev.betastream.model.formula.terms.HolidayTerm;
import dev.betastream.model.limits.ModelException;
import dev.betastream.model.text.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * Writes a model file again with fitted numbers. The rest stays as the user wrote it, comments and
 * variables included.
 */
public final class FittedModelFile {

  private static final Pattern HOLIDAY =
      Pattern.compile("holiday\\s*\\([\\s\"'`]*([^)\"'`]*[^)\"'`\\s])");

  private final Set<String> rewritten;
  private final String text;
  private final MappingNode root;
  private final Path from;
  private final Path to;

  private FittedModelFile(Path source, Path target, Set<String> rewritten) {
    this.rewritten = rewritten;
    text = Setting.hideVariables(TextFiles.read(source));
    root = (MappingNode) Setting.compose(text).orElseThrow();
    from = requireNonNull(source.toAbsolutePath().normalize().getParent());
    to = requireNonNull(target.toAbsolutePath().normalize().getParent());
  }

  /** With a pool for new series to start from. */
  public static void write(ModelFile reader, Path source, Pool pool, Path target) {
    new FittedModelFile(source, target, Set.of("pool"))
        .writeWith(PoolSettings.lines(pool), reader, target);
  }

  /** With each series' own numbers. */
  public static void write(
      ModelFile reader,
      Path source,
      Model model,
      Map<String, FilterSpecification> fitted,
      Path target) {
    Map<String, FilterSpecification> perSeries = new TreeMap<>(model.perSeries());
    perSeries.putAll(fitted);
    FilterSpecification usual = model.parameters();
    List<String> added =
        new ArrayList<>(
            List.of(
                "outliers: " + (usual.damps() ? "damp" : "use"),
                "after-change: " + (usual.adapts() ? "adapt" : "keep")));
    FilterSpecification only = perSeries.get(Model.ONLY_SERIES);
    boolean isOneGstar =
        model.seriesFields().isEmpty()
            && model.perSeries().isEmpty()
            && only != null
            && !only.perSite().isEmpty();
    if (isOneGstar) {
      added.addAll(ParameterText.perSite(requireNonNull(only)));
    } else {
      added.add("per-series:");
      perSeries.forEach(
          (series, own) ->
              ParameterText.of(series, own, usual).forEach(line -> added.add("  " + line)));
    }
    new FittedModelFile(
            source,
            target,
            Set.of(isOneGstar ? "per-site" : "per-series", "outliers", "after-change"))
        .writeWith(added, reader, target);
  }

  /** The target is replaced only by a whole file that reads back, so it may be the source. */
  private void writeWith(List<String> added, ModelFile reader, Path target) {
    String margin = " ".repeat(isFlow() ? 0 : root.getStartMark().orElseThrow().getColumn());
    String written =
        Setting.showVariables(kept().stripTrailing())
            + added.stream().collect(Collectors.joining("\n" + margin, "\n" + margin, "\n"));
    reader.parse(written, target.toString(), to, System.getenv());
    try {
      Path draft = to.resolve(target.getFileName() + "." + UUID.randomUUID());
      Files.move(Files.writeString(draft, written), target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + target + ": " + e.getMessage(), e);
    }
  }

  /** The text without the entries that are rewritten, and in block style at the top. */
  private String kept() {
    List<NodeTuple> entries = root.getValue();
    StringBuilder kept = new StringBuilder(text.substring(0, start(root)));
    for (int i = 0; i < entries.size(); i++) {
      Node key = entries.get(i).getKeyNode();
      Node value = entries.get(i).getValueNode();
      if (rewritten.contains(((ScalarNode) key).getValue())) {
        continue;
      }
      if (isFlow()) {
        String entry =
            text.substring(start(key), end(key))
                + ": "
                + rebased(entries.get(i), start(value), end(value));
        kept.append('\n').append(entry.replace("\n", "\n  "));
      } else {
        kept.append(
            rebased(
                entries.get(i),
                start(key),
                i + 1 < entries.size() ? start(entries.get(i + 1).getKeyNode()) : end(root)));
      }
    }
    return kept.toString();
  }

  /**
   * A stretch of an entry's text, with any relative path in it made to hold from the new folder.
   */
  private String rebased(NodeTuple entry, int start, int end) {
    StringBuilder stretch = new StringBuilder(text.substring(start, end));
    if (!from.equals(to)
        && Set.of("formula", "regressors").contains(((ScalarNode) entry.getKeyNode()).getValue())) {
      scalarsIn(entry.getValueNode()).forEach(each -> requireNoRelativeFile(each.getValue()));
    }
    List<ScalarNode> paths = new ArrayList<>(from.equals(to) ? List.of() : pathsIn(entry));
    Collections.reverse(paths);
    for (ScalarNode path : paths) {
      String written = path.getValue();
      if (written.equals(Setting.showVariables(written)) && !Path.of(written).isAbsolute()) {
        stretch.replace(
            start(path) - start,
            end(path) - start,
            ParameterText.quoted(to.relativize(from.resolve(written)).toString()));
      }
    }
    return stretch.toString();
  }

  /** The path is part of the coefficient's name, so it cannot be rewritten. */
  private void requireNoRelativeFile(String formula) {
    HOLIDAY
        .matcher(formula)
        .results()
        .map(found -> found.group(1))
        .filter(HolidayTerm::isFile)
        .filter(
            file ->
                !Files.exists(to.resolve(Setting.showVariables(file)))
                    && file.equals(Setting.showVariables(file)))
        .findFirst()
        .ifPresent(
            file -> {
              throw new ModelException(
                  "the formula reads "
                      + UserText.quoted(file)
                      + " from beside the model, so copy that to "
                      + to
                      + " first");
            });
  }

  private static List<ScalarNode> pathsIn(NodeTuple entry) {
    if (Set.of("input", "schema-registry", "weights")
            .contains(((ScalarNode) entry.getKeyNode()).getValue())
        && entry.getValueNode() instanceof MappingNode input) {
      return input.getValue().stream()
          .filter(
              inner ->
                  Set.of("schema", "ca", "sites", "edges", "matrix")
                      .contains(((ScalarNode) inner.getKeyNode()).getValue()))
          .flatMap(inner -> scalarsIn(inner.getValueNode()))
          .toList();
    }
    return List.of();
  }

  private static Stream<ScalarNode> scalarsIn(Node node) {
    return (node instanceof SequenceNode list ? list.getValue().stream() : Stream.of(node))
        .map(ScalarNode.class::cast);
  }

  private boolean isFlow() {
    return root.getFlowStyle() == FlowStyle.FLOW;
  }

  private int start(Node node) {
    return text.offsetByCodePoints(0, node.getStartMark().orElseThrow().getIndex());
  }

  private int end(Node node) {
    return text.offsetByCodePoints(0, node.getEndMark().orElseThrow().getIndex());
  }
}
