package dev.betastream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("neighbours")
@Timeout(300)
class DeploymentTest {
  @TempDir Path folder;

  @Test
  void composeReadsItsFileAndEveryServiceRestarts() throws Exception {
    JsonNode services =
        Invocation.parse(
                Tools.run(
                    "env",
                    "BETASTREAM_TOKEN=token",
                    "GRAFANA_PASSWORD=password",
                    Tools.find("docker-compose"),
                    "-f",
                    "deploy/compose.yaml",
                    "config",
                    "--format",
                    "json"))
            .get("services");
    assertThat(services)
        .hasSizeGreaterThan(3)
        .allSatisfy(
            service -> assertThat(service.path("restart").asText()).isEqualTo("unless-stopped"));
  }

  @Test
  void aRealApiServerTakesTheKubernetesFileUnderTheRestrictedProfile() throws Exception {
    String etcd = "http://127.0.0.1:" + Ports.any();
    int port = Ports.any();
    KeyPairGenerator keys = KeyPairGenerator.getInstance("RSA");
    Path key =
        Files.writeString(
            folder.resolve("key.pem"),
            "-----BEGIN PRIVATE KEY-----\n"
                + Base64.getMimeEncoder()
                    .encodeToString(keys.generateKeyPair().getPrivate().getEncoded())
                + "\n-----END PRIVATE KEY-----\n");
    Path tokens = Files.writeString(folder.resolve("tokens.csv"), "token,tester,1,system:masters");
    try (Servers servers = new Servers(folder)) {
      servers.start(
          "etcd",
          Tools.find("etcd"),
          "--data-dir",
          folder.resolve("etcd"),
          "--listen-client-urls",
          etcd,
          "--advertise-client-urls",
          etcd,
          "--listen-peer-urls",
          "http://127.0.0.1:" + Ports.any());
      servers.start(
          "api",
          Tools.find("kube-apiserver"),
          "--etcd-servers=" + etcd,
          "--bind-address=127.0.0.1",
          "--advertise-address=127.0.0.1",
          "--endpoint-reconciler-type=none",
          "--secure-port=" + port,
          "--cert-dir=" + folder,
          "--token-auth-file=" + tokens,
          "--service-account-issuer=test",
          "--service-account-key-file=" + key,
          "--service-account-signing-key-file=" + key,
          "--service-cluster-ip-range=10.0.0.0/24");
      servers.await(
          "api",
          () ->
              kubectl(
                  port,
                  "label",
                  "namespace",
                  "default",
                  "pod-security.kubernetes.io/warn=restricted"));
      Path file = Path.of("deploy/kubernetes/betastream.yaml");
      Path careless =
          Files.writeString(
              folder.resolve("careless.yaml"),
              Files.readString(file).replace("runAsNonRoot: true, ", ""));
      servers.await(
          "api", () -> assertThat(dryRun(port, careless)).contains("would violate PodSecurity"));
      assertThat(dryRun(port, file))
          .contains("statefulset.apps/betastream created")
          .doesNotContain("Warning");
    }
  }

  private String dryRun(int port, Path file) throws Exception {
    return kubectl(port, "apply", "--dry-run=server", "--validate=strict", "-f", file);
  }

  private String kubectl(int port, Object... arguments) throws Exception {
    return Tools.run(
        Stream.concat(
                Stream.of(
                    Tools.find("kubectl"),
                    "--kubeconfig=/dev/null",
                    "--cache-dir=" + folder.resolve("cache"),
                    "--server=https://127.0.0.1:" + port,
                    "--certificate-authority=" + folder.resolve("apiserver.crt"),
                    "--token=token"),
                Stream.of(arguments))
            .toArray());
  }
}
