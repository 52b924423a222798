package dev.betastream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.betastream.io.wire.PlainJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one page, with its script, style and chart library inside it. */
final class Page {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/uPlot";

  private Page() {}

  /** A live page fetches its data; a report has them here, by the query that would fetch them. */
  static String with(@Nullable Map<String, ?> data) {
    String script =
        Stream.of(UPLOT + ".iife.min.js", "common.js", "charts.js", "map.js", "app.js")
            .map(Page::resource)
            .collect(Collectors.joining("\n"));
    // JSON has an angle bracket only within a string, where the escape means the same.
    String json = new String(PlainJson.toBytes(data), UTF_8).replace("<", "\\u003c");
    return resource("page.html")
        .replace("@HASH@", hash(script))
        .replace("/*STYLE*/", resource(UPLOT + ".min.css") + resource("style.css"))
        .replace("/*SCRIPT*/", script)
        .replace("/*DATA*/", json);
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String hash(String script) {
    try {
      return Base64.getEncoder()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
