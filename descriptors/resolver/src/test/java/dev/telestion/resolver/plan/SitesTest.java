package dev.telestion.resolver.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.archives.Archive;
import dev.telestion.archives.testing.Tool;
import dev.telestion.archives.testing.Zips;
import dev.telestion.resolver.model.ExecSettings;
import dev.telestion.resolver.model.Readiness;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One stack under the configurations of several sites. */
class SitesTest extends ResolverFixture {

  private static ExecSettings settings(Plan plan, String name) {
    return ((Workload.Exec) member(plan, name).workload()).settings();
  }

  private String zip(String name, String... namesAndJson) {
    Map<String, byte[]> entries = new HashMap<>();
    for (int i = 0; i < namesAndJson.length; i += 2) {
      entries.put(namesAndJson[i], json(namesAndJson[i + 1]));
    }
    return Tool.write(dir.resolve(name), Zips.of(entries)).toString();
  }

  @Test
  void onlyWhatAnExpandingDescriptorSaysIsExpanded() {
    descriptor("plain", "{'main': 'exec:sh', 'args': ['${site}']}");
    descriptor(
        "own",
        "{'main': 'exec:sh', 'expand': true, 'args': ['${absent}'], 'env': {'A': '${absent}', 'B': '${site}'}}");
    descriptor(
        "s",
        """
        {'expand': true, 'services': {
          'a': {'main': 'exec:sh', 'args': ['${site}', '${SERVICE_NAME}'], 'ready': {'tcp': '${port}'}, 'health': {'http': 'http://localhost:${port}/'}, 'workingDir': '${folder}'},
          'b': {'main': 'exec:sh', 'args': ['${site}'], 'expand': false},
          'c': {'main': 'service:plain'},
          'd': {'main': 'service:own', 'args': [], 'env': {'A': 'outer'}}}}""");

    Plan plan =
        resolve("service:s", "--site=north pole", "--services.a.port=4533", "--folder=" + dir);

    assertThat(settings(plan, "a").args()).containsExactly("north pole", "a");
    assertThat(settings(plan, "a").ready()).containsExactly(new Readiness.Tcp("localhost", 4533));
    assertThat(settings(plan, "a").health())
        .containsExactly(new Readiness.Http(URI.create("http://localhost:4533/")));
    assertThat(((Workload.Exec) member(plan, "a").workload()).workingDir()).isEqualTo(dir);
    assertThat(settings(plan, "b").args()).containsExactly("${site}");
    assertThat(settings(plan, "c").args()).containsExactly("${site}");
    assertThat(settings(plan, "d").env()).isEqualTo(Map.of("A", "outer", "B", "north pole"));
  }

  @Test
  void aSchemaConvertsTheResultAndStrictConfigHidesTheIngredients() {
    descriptor(
        "s",
        """
        {'expand': true, 'options': {'config': {'SERVICE_NAME': 'gs-${site}', 'label': '${own}'}}, 'services': {
          'a': {'main': IDLE, 'strictConfig': true, 'configSchema': {'properties': {'port': {'type': 'integer'}}}, 'options': {'config': {'port': '${base}1', 'own': 'x'}}}}}""");
    environment.putAll(Map.of("site", "north", "base", "500", "other", ""));

    Plan plan = resolve("service:s");

    assertThat(plan.name()).isEqualTo("gs-north");
    assertThat(member(plan, "a").config().values()).isEqualTo(Map.of("port", 5001, "own", "x"));
    assertThat(Stream.of("site", "base", "other").filter(plan.config()::isIncidental))
        .containsExactly("other");
  }

  @Test
  void everyMissingValueIsNamedAtOnceButStopsNoFetch() {
    descriptor(
        "s",
        """
        {'expand': true, 'services': {
          'a': {'main': 'exec:sh', 'args': ['${device}']}, 'b': {'main': 'exec:sh', 'args': ['${pin}']},
          'e': {'main': IDLE, 'configSchema': {'properties': {'pin': {'writeOnly': true}}}},
          'c': {'main': 'exec:sh', 'ready': {'tcp': '${pin}'}}, 'd': {'main': IDLE, 'enabled': '${pin}'}}}""");

    assertThatThrownBy(() -> resolve("service:s", "--pin=hunter2"))
        .hasMessageContainingAll(
            "4 problems",
            "services.a.args\" uses ${device}",
            "the secret ${pin}",
            "services.c.ready.tcp",
            "services.d.enabled")
        .hasMessageNotContaining("hunter2");
    purpose = ResolveRequest.Purpose.RESOLVE;
    assertThat(resolve("service:s").warnings()).hasSize(4);
  }

  @Test
  void aDisabledMemberIsNeitherLookedUpNorCheckedNorAwaited() {
    descriptor(
        "s",
        """
        {'expand': true, 'services': {'a': {'main': IDLE, 'after': ['off', 'rotor']},
          'off': {'main': 'service:absent', 'enabled': false, 'restart': 'sometimes', 'args': ['${absent}']},
          'rotor': {'main': IDLE, 'enabled': '${hasRotor:-false}'}}}""");
    purpose = ResolveRequest.Purpose.CHECK;

    Plan without = resolve("service:s", "--services.off.key=1");

    assertThat(without.members()).singleElement().satisfies(a -> assertThat(a.after()).isEmpty());
    assertThat(without.warnings()).isEmpty();
    assertThat(resolve("service:s", "--hasRoter=true").warnings())
        .singleElement()
        .asString()
        .contains("hasRoter", "${hasRotor}");
    assertThat(member(resolve("service:s", "--services.rotor.hasRotor=True"), "a").after())
        .containsExactly("rotor");
    descriptor("s", "{'services': {'a': {'main': IDLE, 'enabled': false}}}");
    assertThatThrownBy(() -> resolve("service:s")).hasMessageContaining("nothing to run");
    descriptor(
        "s",
        "{'services': {'a': {'main': IDLE, 'enabled': '${x}'}, 'b': {'main': IDLE, 'enabled': true, 'restart': 1}}}");
    assertThatThrownBy(() -> resolve("service:s"))
        .hasMessageContainingAll("add \"expand\"", "services.b.restart");
  }

  @Test
  void aMistypedKeyFailsACheckInAnyLayerAndAStrangeSectionIsANote() {
    descriptor("radio", "{'main': IDLE, 'configSchema': {'properties': {'framing': {}}}}");
    descriptor(
        "s",
        "{'options': {'config': {'services': {'inner': {'services': {'raido': {}}}}}}, 'services': {'inner': {'services': {'radio': {'main': 'service:radio'}}}}}");
    purpose = ResolveRequest.Purpose.CHECK;

    assertThat(resolve("service:s").warnings())
        .singleElement()
        .asString()
        .contains("services.inner.services.raido names no member", "radio?");
    assertThatThrownBy(() -> resolve("service:s", "--services.radio.frameing=kiss"))
        .hasMessageContaining("radio does not know the key \"frameing\". Did you mean framing?");
  }

  @Test
  void anArchiveReachesItsNeighbourAndNothingElseOutside() {
    zip("stick/decoder.zip", "d.json", "{'main': IDLE}");
    zip("stick/sub/decoder.zip", "d.json", "{'main': IDLE}");
    zip("decoder.zip", "d.json", "{'main': IDLE}");
    descriptor("stick/d", "{'main': IDLE}");

    String stack = zip("stick/s.zip", "descriptors/s.json", "{'main': '../decoder.zip::d'}");
    assertThat(resolve(stack + "::s").members().get(0).archive().location())
        .hasToString(dir + "/stick/decoder.zip");
    for (String main :
        List.of(
            "../../decoder.zip::d",
            "../sub/decoder.zip::d",
            "../d.json",
            "./../decoder.zip::d",
            "exec:../d.json")) {
      zip("stick/s.zip", "s.json", "{'main': '" + main + "'}");
      assertThatThrownBy(() -> resolve(stack + "::s")).as(main).hasMessageContaining("There is no");
    }
  }

  @Test
  void aMemberHasTheNearestLabel() {
    zip(
        "own.zip",
        "d.json",
        "{'main': IDLE, 'version': '3.1'}",
        "META-INF/MANIFEST.MF",
        "Implementation-Version: 0\n");
    zip(
        "manifest.zip",
        "d.json",
        "{'main': IDLE}",
        "META-INF/MANIFEST.MF",
        "Implementation-Version: 7.0\n");
    zip("none.zip", "d.json", "{'main': IDLE, 'version': '" + "x".repeat(65) + "'}");
    String stack =
        zip(
            "s.zip",
            "s.json",
            "{'version': '2.4', 'services': {'a': {'main': IDLE}, 'b': {'main': '../own.zip::d'}, 'c': {'main': '../manifest.zip::d'}, 'd': {'main': '../none.zip::d'}}}");

    Plan plan = resolve(stack + "::s");

    assertThat(plan.members())
        .extracting(Member::version)
        .containsExactly("2.4", "3.1", "7.0", "2.4");
    assertThat(plan.archives())
        .extracting(Archive::label)
        .containsExactly("2.4", "3.1", "7.0", null);
    assertThat(plan.warnings()).singleElement().asString().contains("limit of 64");
  }

  @Test
  void aBrokenJarIsNamedWhetherOrNotItIsNeeded() {
    String pointer = "version https://git-lfs.github.com/spec/v1\n";
    assertThat(
            resolve(zip("a.zip", "d.json", "{'main': IDLE}", "lib/cut.jar", "PK") + "::d")
                .warnings())
        .singleElement()
        .asString()
        .contains("cut.jar in", "no readable jar");
    assertThatThrownBy(
            () ->
                resolve(
                    zip("b.zip", "d.json", "{'main': 'Decoder'}", "lib/app.jar", pointer) + "::d"))
        .hasMessageContainingAll("app.jar in", "Git LFS");
  }
}
