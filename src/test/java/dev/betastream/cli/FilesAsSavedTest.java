package dev.betastream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilesAsSavedTest {
  private static final String CLEAN =
      "day,shop,y,x~2024-03-04,Café,1234.5,1~2024-03-12,Café,,0~2024-03-25,Café,-0.25,1~2024-04-02,Café,2000,0~";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "day;shop;y;x~04.03.2024;Café;1.234,5;yes~12.03.2024;Café;NA;no~25.03.2024;Café;-0,25;TRUE~02.04.2024;Café;2.000;false~",
        "Sales, by day~Source: \"the till\"~~ DAY , Shop ,Y,X~4/2/2024,Café,\"2,000\",0~3/25/2024,"
            + " Café ,−0.25,1~,,,~3/12/2024,Café,.,0~3/4/2024,Café,\"1,234.50\",1",
        "sep=;~day;shop;y;x;;~04/03/2024;Café;1"
            + " 234,5;1;;~12/03/2024;Café;:;0;;~25/03/2024;Café;-0,25;1;;~02/04/2024;Café;2"
            + " 000;0;;~",
        "day\tshop\ty\tx~4 March 2024\tCafé\t1234.5\t1~Mar 12, 2024\tCafé\tnull\t0~25-Mar-24\tCafé"
            + "\t-.25\t1~Tue, 02 Apr 2024 12:00:00 AM GMT\tCafé\t2e3\t0~",
        "[{\"day\": \"2024/3/4\", \"shop\": \"Café\", \"y\": 1234.5, \"x\": true}, {\"day\":"
            + " \"2024.03.12\", \"shop\": \"Café\", \"y\": null, \"x\": 0},~{\"day\": 20240325,"
            + " \"shop\": \"Café\", \"y\": -0.25, \"x\": 1}, {\"day\": \"2024-04-02\", \"shop\":"
            + " \"Café\", \"y\": \"2000\", \"x\": 0}]"
      })
  void everySpellingAndEncodingGivesWhatTheCleanFileGives(String saved) throws IOException {
    String expected = replay(CLEAN.replace('~', '\n').getBytes(UTF_8), "").succeeded().out();
    assertThat(expected.lines()).hasSize(4);
    String text = saved.replace("~", "\r\n");
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(zipped)) {
      gzip.write(text.getBytes(UTF_8));
    }
    for (byte[] bytes :
        List.of(
            ("\uFEFF" + text).getBytes(UTF_8),
            text.getBytes(StandardCharsets.UTF_16),
            text.getBytes(StandardCharsets.UTF_16LE),
            text.replace('−', '-').getBytes(Charset.forName("windows-1252")),
            saved.replace('~', '\r').getBytes(UTF_8),
            zipped.toByteArray())) {
      assertThat(replay(bytes, "").succeeded().out()).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "day,shop,y,x~03/04/2024,a,1,1~04/04/2024,a,1,1 | line 2, column 'day' | time.format",
        "day,shop,y,x~24/01/05,a,1,1~24/01/06,a,1,1 | '24/01/05' | time.format",
        "day;shop;y;x~2024-03-04;a;141.264;1 | '141.264' | input.decimal",
        "day,shop,y,x,X~2024-03-04,a,1,1,\"1~2024-03-05,a,1,1,1 | cannot be read | EOF"
      })
  void whatIsAmbiguousOrBrokenIsRefusedWithItsCause(String saved, String cause, String remedy)
      throws IOException {
    Invocation call = replay(saved.replace('~', '\n').getBytes(UTF_8), "");
    assertThat(call.status()).isEqualTo(2);
    assertThat(call.err()).contains(cause, remedy);
  }

  @Test
  void keysSettleWhatTheFileCannot() throws IOException {
    JsonNode first =
        replay(
                "day;shop;y;x\n2024-03-04;Łódź;141.264;1".getBytes(Charset.forName("windows-1250")),
                "input: {decimal: comma, encoding: windows-1250}")
            .succeeded()
            .records()
            .get(0);
    assertThat(first.get("observed").asDouble()).isEqualTo(141_264);
    assertThat(first.get("series").asText()).isEqualTo("Łódź");
  }

  private Invocation replay(byte[] data, String keys) throws IOException {
    String yaml =
        "\uFEFFname: m\nseries: shop\ntime: {field: day, step: 1d}\nformula: y ~ x\n" + keys;
    Path model =
        Files.writeString(
            folder.resolve("model.yaml"), yaml.replace("\n", "\r\n"), StandardCharsets.UTF_16LE);
    return Invocation.of(
        "replay", model, Files.write(folder.resolve("data"), data), "--format", "json");
  }
}
