package dev.telestion.resolver.plan;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.resolver.model.Supervision;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StackResolutionTest extends ResolverFixture {
  @Test
  void aMembersConfigIsLayeredAndItsSectionIsItsAlone() {
    descriptor("own", "{'main': IDLE, 'options': {'config': {'a': 'own', 'b': 'own'}}}");
    descriptor(
        "s",
        """
        {'options': {'config': {'b': 'stack', 'c': 'stack'}}, 'services': {
          'x': {'main': 'service:own', 'options': {'config': {'c': 'member', 'd': 'member', 'n': 1}}},
          'y.z': {'main': IDLE}}}""");
    descriptor("file", "{'d': 'file', 'e': 'file', 'services': {'x': {'f': 'named'}}}");
    environment.putAll(
        Map.of(
            "CONFIG_FILE",
            dir + "/file.json",
            "SERVICE_NAME",
            "station",
            "services.x.g",
            "variable"));
    Plan plan =
        resolve("service:s", "--e=key", "--f=key", "--services.x.n=5", "--services.y.z.h=dotted");

    assertThat(plan.name()).isEqualTo("station");
    assertThat(member(plan, "x").config().values())
        .containsAllEntriesOf(
            Map.of(
                "a",
                "own",
                "b",
                "stack",
                "c",
                "member",
                "d",
                "file",
                "e",
                "key",
                "f",
                "named",
                "g",
                "variable",
                "n",
                5,
                "SERVICE_NAME",
                "x"))
        .doesNotContainKeys("services", "h");
    assertThat(member(plan, "y.z").config().values())
        .containsAllEntriesOf(Map.of("c", "stack", "f", "key", "h", "dotted"))
        .doesNotContainKeys("services", "n", "g");
    assertThat(plan.warnings()).isEmpty();
  }

  @Test
  void aNestedStackIsFlattenedWithItsOrderAndSettings() {
    descriptor(
        "pair",
        "{'restart': 'never', 'services': {'b': {'main': IDLE, 'after': ['a'], 'restart': 'always'}, 'a': {'main': IDLE}}}");
    descriptor(
        "s",
        """
        {'services': {'last': {'main': IDLE, 'after': ['pair']}, 'first': {'main': IDLE},
          'pair': {'main': 'service:pair', 'after': ['first'], 'optional': true, 'options': {'config': {'k': 1}}}}}""");
    Plan plan =
        resolve(
            "service:s",
            "--services.pair.all=1",
            "--services.pair.services.a.long=1",
            "--services.a.short=1");

    assertThat(plan.members()).extracting(Member::name).containsExactly("first", "a", "b", "last");
    assertThat(member(plan, "b").after()).containsExactly("first", "a");
    assertThat(member(plan, "last").after()).containsExactly("a", "b");
    assertThat(plan.members())
        .extracting(Member::optional)
        .containsExactly(false, true, true, false);
    assertThat(member(plan, "a").supervision().restart()).isEqualTo(Supervision.Restart.NEVER);
    assertThat(member(plan, "b").supervision().restart()).isEqualTo(Supervision.Restart.ALWAYS);
    assertThat(member(plan, "a").config().values())
        .containsOnlyKeys("k", "all", "long", "short", "SERVICE_NAME");
    assertThat(member(plan, "b").config().values()).containsOnlyKeys("k", "all", "SERVICE_NAME");
  }

  @Test
  void aStackUsedTwiceGivesItsMembersLongerNames() {
    descriptor("dish", "{'services': {'rotor': {'main': IDLE}}}");
    descriptor(
        "s",
        "{'services': {'north': {'main': 'service:dish'}, 'south': {'main': 'service:dish'}}}");
    assertThat(resolve("service:s").members())
        .extracting(Member::name)
        .containsExactly("north-rotor", "south-rotor");
  }

  @Test
  void everyCulpritIsNamedAtOnceAndNoBystander() {
    descriptor(
        "s",
        """
        {'services': {
          'up': {'main': IDLE, 'after': ['down']}, 'down': {'main': IDLE, 'after': ['up']},
          'bystander': {'main': IDLE, 'after': ['up']}, 'vain': {'main': IDLE, 'after': ['vain']},
          'typo': {'main': IDLE, 'after': ['dwon']}, 'lost': {'main': 'service:absent'},
          'picky': {'main': IDLE, 'configSchema': {'required': ['baud']}}}}""");
    assertThatThrownBy(() -> resolve("service:s"))
        .hasMessageContainingAll(
            "5 problems",
            "\"after\": up, down.",
            "\"after\": vain.",
            "Did you mean down?",
            "lost: Unknown service \"absent\"",
            "picky: ",
            "baud is required")
        .hasMessageNotContaining("bystander");
  }

  @Test
  void aSectionForNoMemberIsAWarning() {
    descriptor("s", "{'services': {'recorder': {'main': IDLE}}}");
    assertThat(resolve("service:s", "--services.recorer.limit=5").warnings())
        .singleElement()
        .asString()
        .contains("Did you mean recorder?");
  }

  @Test
  void aStackMayHaveAThousandServicesHoweverItIsNested() {
    descriptor("d0", "{'main': IDLE}");
    for (int depth = 1; depth <= 20; depth++) {
      String member = "': {'main': 'service:d" + (depth - 1) + "'}";
      descriptor(
          "d" + depth,
          IntStream.range(0, 10)
              .mapToObj(i -> "'m" + i + member)
              .collect(joining(",", "{'services': {", "}}")));
    }
    assertThat(resolve("service:d3").members()).hasSize(1_000);
    assertThatThrownBy(() -> resolve("service:d20")).hasMessageContaining("limit of 1,000");
  }

  @Test
  void aThousandServicesMayFormOneLine() {
    descriptor(
        "s",
        IntStream.range(0, 999)
            .mapToObj(i -> "'m" + i + "': {'main': IDLE, 'after': ['m" + (i + 1) + "']}")
            .collect(joining(",", "{'services': {", ", 'm999': {'main': IDLE}}}")));
    assertThat(resolve("service:s").members().get(0).name()).isEqualTo("m999");
  }

  @Test
  void onlyCodeOptionsAndConfigMakeAMemberDiffer() {
    String stack = "{'services': {'a': {'main': IDLE, %s}}}";
    descriptor("s", stack.formatted(""));
    Member before = resolve("service:s").members().get(0);
    descriptor("s", stack.formatted("'restart': 'never', 'description': 'new'"));
    assertThat(resolve("service:s").members().get(0).runsLike(before)).isTrue();
    assertThat(resolve("service:s", "--k=1").members().get(0).runsLike(before)).isFalse();
    descriptor("s", stack.formatted("'options': {'instances': 2}"));
    assertThat(resolve("service:s").members().get(0).runsLike(before)).isFalse();
  }
}
