package dev.telestion.launcher.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.telestion.common.UsageException;
import dev.telestion.config.Assignment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArgumentSplitTest {
  private static final Map<String, Boolean> OPTIONS =
      Map.of("--dev", false, "--trust", true, "-cp", true, "-worker", false);

  private static ArgumentSplit split(String line) {
    return ArgumentSplit.of(List.of(line.split(" ")), OPTIONS);
  }

  @Test
  void whatIsNotTheLaunchersIsConfiguration() {
    ArgumentSplit split =
        split(
            "--dev service:a --A 1 --FLAG -cp lib --B=-x --OFFSET -1.5 --ON -worker --ids:=[1] --trust k -- --dev no --trust=t");
    assertThat(split.launcher())
        .containsExactly("--dev", "service:a", "-cp", "lib", "-worker", "--trust", "k");
    assertThat(split.config())
        .extracting(Assignment::toArgument)
        .containsExactly(
            "--A=1",
            "--FLAG",
            "--B=-x",
            "--OFFSET=-1.5",
            "--ON",
            "--ids:=[1]",
            "--dev=no",
            "--trust=t");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--trsut k",
        "--trusts=k",
        "--Trust k",
        "--trust:=1",
        "--ofline",
        "--cacert c",
        "--key-server u",
        "--validation_policy none"
      })
  void aMistypedSafeguardIsRefusedUnlessItFollowsTheSeparator(String arguments) {
    assertThatThrownBy(() -> split(arguments))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("Did you mean --", "\"--\"");
    assertThat(split("-- " + arguments).config()).hasSize(1);
  }

  @Test
  void aValueWithADashIsRefusedWithoutBeingShown() {
    assertThatThrownBy(() -> split("--NATS_PASSWORD -swordfish"))
        .hasMessageContaining("--NATS_PASSWORD=VALUE")
        .hasMessageNotContaining("swordfish");
  }

  @Property(seed = "1", tries = 500)
  void assignmentsSurviveInOrderAmongOptionsInEitherSpelling(
      @ForAll("assignments") List<Assignment> given, @ForAll boolean apart) {
    List<String> arguments = new ArrayList<>();
    List<String> options = new ArrayList<>();
    for (Assignment assignment : given) {
      boolean twoWords =
          apart
              && assignment.text() != null
              && !assignment.json()
              && Assignment.isValue(assignment.text());
      arguments.addAll(
          twoWords
              ? List.of("--" + assignment.key(), assignment.text())
              : List.of(assignment.toArgument()));
      List<String> option = assignment.json() ? List.of("-cp", "a=b") : List.of("--dev");
      arguments.addAll(option);
      options.addAll(option);
    }
    assertThat(ArgumentSplit.of(arguments, OPTIONS)).isEqualTo(new ArgumentSplit(options, given));
  }

  @Provide
  Arbitrary<List<Assignment>> assignments() {
    Arbitrary<String> keys =
        Arbitraries.strings().withChars("AB_.-ü").ofMinLength(1).ofMaxLength(5);
    Arbitrary<String> texts =
        Arbitraries.strings().withChars("a1-=: \"@$").ofMaxLength(5).injectNull(0.2);
    return Combinators.combine(keys, texts, Arbitraries.of(true, false))
        .as((key, text, json) -> new Assignment(key, text, json && text != null))
        .list()
        .ofMaxSize(6);
  }
}
