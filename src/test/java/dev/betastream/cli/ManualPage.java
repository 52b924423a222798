package dev.betastream.cli;

import dev.betastream.io.text.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.text.TextContentRenderer;

/** What a test can try in one Markdown page. */
record ManualPage(Path file, List<Block> blocks, List<String> links, List<String> anchors) {
  private static final Pattern TITLE = Pattern.compile("title=\"(.+)\"");

  /** A fenced block. One with a title is a file that the reader saves under that name. */
  record Block(String language, String title, String text) {
    /** A line that ends in a pipe goes on in the next. */
    List<String> commands() {
      return text.replace("|\n", "| ").lines().map(line -> line.replaceAll(" +# .*", "")).toList();
    }
  }

  static ManualPage of(Path file) {
    ManualPage page = new ManualPage(file, new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Parser.builder()
        .build()
        .parse(TextFiles.read(file))
        .accept(
            new AbstractVisitor() {
              @Override
              public void visit(FencedCodeBlock block) {
                Matcher title = TITLE.matcher(block.getInfo());
                page.blocks.add(
                    new Block(
                        block.getInfo().split(" ", -1)[0],
                        title.find() ? title.group(1) : null,
                        block.getLiteral()));
              }

              @Override
              public void visit(Link link) {
                page.links.add(link.getDestination());
              }

              @Override
              public void visit(Image image) {
                page.links.add(image.getDestination());
              }

              @Override
              public void visit(Heading heading) {
                String text = TextContentRenderer.builder().build().render(heading).strip();
                page.anchors.add(
                    text.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'));
              }
            });
    return page;
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
