package dev.telestion.resolver.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.ArchiveLocation;
import dev.telestion.archives.trust.Fingerprint;
import dev.telestion.common.BadInputException;
import java.net.URI;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentifierTest {
  private static final String PIN = "ab".repeat(32);

  @Test
  void otherSpellingsMeanTheSame() {
    assertThat(Identifier.parse("java:a.Main")).isEqualTo(new Identifier.JavaClass("a.Main"));
    assertThat(Identifier.parse("java:Main.java"))
        .isEqualTo(new Identifier.JavaSource("Main.java"));
    assertThat(Identifier.parse("js:app.js")).isEqualTo(new Identifier.Script("app.js"));
    assertThat(Identifier.parse(" service:a ")).isEqualTo(new Identifier.Service("a"));
    assertThat(Identifier.parse("HTTPS://h/my app.zip#sha256=" + "AB".repeat(32)))
        .isEqualTo(
            new Identifier.RemoteArchive(
                URI.create("https://h/my%20app.zip"), new ArchiveLocation.Demand(PIN, null), null));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ground-station                  | Did you mean service:ground-station?
          sevice:hello                    | Did you mean service:?
          service:                        | name is missing
          service:../x                    | cannot leave
          https://h/a.zip::               | name is missing
          https://h/a.zip#sha256=abc::x   | 64 hex digits
          https://h/a.zip::x#sha256=abc   | before the name
          https://h/a.zip#md5=abc         | only one of #sha256
          https:///a.zip                  | host
          ftp://me:swordfish@h/a.zip      | https://
          https://me:swordfish@h/a^.zip   | malformed
          maven:g:a::x                    | GROUP:ARTIFACT:VERSION
          maven:g:..:1                    | GROUP:ARTIFACT:VERSION
          exec:                           | program is missing
          """)
  void aMistakeIsExplained(String text, String words) {
    assertThatThrownBy(() -> Identifier.parse(text))
        .hasMessageContaining(words)
        .hasMessageNotContaining("swordfish");
  }

  @Property(seed = "1", tries = 500)
  void anIdentifierIsReadBackFromItsSpelling(@ForAll("identifiers") Identifier identifier) {
    assertThat(Identifier.parse(identifier.toString())).isEqualTo(identifier);
  }

  @Property(seed = "2", tries = 3000)
  void anyTextIsReadOrRefusedInWords(@ForAll("jumbles") String text) {
    try {
      assertThat(Identifier.parse(text).toString()).isNotEmpty();
    } catch (BadInputException e) {
      assertThat(e).hasMessageContaining("dentifier");
    }
  }

  @Provide
  Arbitrary<Identifier> identifiers() {
    Arbitrary<String> names = Arbitraries.strings().alpha().ofMinLength(1).ofMaxLength(8);
    Arbitrary<String> hosts =
        Arbitraries.of("https://h", "http://[::1]:8080", "https://127.0.0.1:1");
    return Combinators.combine(
            names,
            names.injectNull(0.3),
            Arbitraries.of(
                ArchiveLocation.Demand.NONE,
                new ArchiveLocation.Demand(PIN, null),
                new ArchiveLocation.Demand(null, new Fingerprint("AB".repeat(20)))),
            hosts)
        .flatAs(
            (name, service, pin, host) ->
                Arbitraries.<Identifier>of(
                    new Identifier.Service("org." + name),
                    new Identifier.DescriptorFile("my dir/" + name + ".json"),
                    new Identifier.RemoteArchive(
                        URI.create(host + "/" + name + ".zip"), pin, service),
                    new Identifier.LocalArchive("../" + name + ".jar", pin, service),
                    new Identifier.MavenArtifact("org.x", name, "1.0-rc1", service),
                    new Identifier.JavaClass("org.Outer$" + name),
                    new Identifier.JavaSource(name + ".java"),
                    new Identifier.Script(name + ".js"),
                    new Identifier.Exec("/bin/" + name + ".js")));
  }

  @Provide
  Arbitrary<String> jumbles() {
    List<String> parts =
        List.of(
            "service:",
            "https:",
            "//",
            "maven:",
            "java:",
            "exec:",
            ":",
            "::",
            "#sha256=",
            PIN,
            "a",
            ".zip",
            ".json",
            ".",
            "/",
            "?",
            "@",
            "[",
            "]",
            "%",
            " ",
            "ü",
            "\n");
    return Arbitraries.of(parts).list().ofMaxSize(7).map(chosen -> String.join("", chosen));
  }
}
