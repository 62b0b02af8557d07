package dev.telestion.launcher.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.launcher.cli.common.Invocation;
import dev.telestion.launcher.cli.common.KnownOption;
import dev.telestion.launcher.process.ProcessExit;
import dev.telestion.launcher.vertx.VertxBoot;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Holds the quick parser to picocli. */
class QuickParserTest {
  static final List<String> COMMANDS = Cli.PARSED_QUICKLY;

  private static final List<String> GOOD = List.of("8", "5s", "json");
  private static final List<String> ODD =
      List.of("", "-1", "a=b", "a b", "@file", "\"q\"", "${HOME}", "a,b", "--dev", "true", "0x10");

  private final Invocation invocation =
      new Invocation(Map.of(), Map.of(), System.out, new VertxBoot(), new ProcessExit());

  @ParameterizedTest
  @FieldSource("COMMANDS")
  void itKnowsEveryOptionAndTakesAGoodValueForEach(String name) throws Exception {
    List<KnownOption> options = new FullParser(name, List.of(), invocation).knownOptions();
    assertThat(
            new QuickParser(Commands.create(name, invocation), new CommonOptions()).knownOptions())
        .hasSameElementsAs(options);
    for (KnownOption option : options) {
      boolean taken = false;
      for (String value : GOOD) {
        taken |=
            agrees(
                name,
                line(name, List.of(option.name() + (option.takesValue() ? "=" + value : ""))));
      }
      assertThat(taken)
          .as(option.name())
          .isEqualTo(!List.of("--help", "--version").contains(option.name()));
    }
  }

  @ParameterizedTest
  @FieldSource("COMMANDS")
  void whateverItTakesPicocliReadsTheSame(String name) throws Exception {
    List<KnownOption> options = new FullParser(name, List.of(), invocation).knownOptions();
    Random random = new Random(1);
    int taken = 0;
    for (int round = 0; round < 500; round++) {
      List<String> arguments = new ArrayList<>();
      for (int i = random.nextInt(4); i > 0; i--) {
        KnownOption option = pick(options, random);
        String spelling = pick(option.spellings(), random);
        String value = pick(random.nextBoolean() ? GOOD : ODD, random);
        boolean valued = option.takesValue() == (random.nextInt(10) > 0);
        arguments.addAll(
            !valued
                ? List.of(spelling)
                : random.nextBoolean()
                    ? List.of(spelling, value)
                    : List.of(spelling + "=" + value));
      }
      taken += agrees(name, line(name, arguments)) ? 1 : 0;
    }
    assertThat(taken).isBetween(100, 450);
  }

  /** False if the quick parser declines. */
  private boolean agrees(String name, List<String> arguments) throws Exception {
    List<Object> quick = List.of(Commands.create(name, invocation), new CommonOptions());
    if (!new QuickParser(quick.toArray()).parse(arguments)) {
      return false;
    }
    FullParser full = new FullParser(name, arguments, invocation);
    assertThat(quick)
        .as(arguments.toString())
        .usingRecursiveComparison()
        .ignoringFields("invocation")
        .ignoringFieldsOfTypes(Consumer.class)
        .withEqualsForType(Path::equals, Path.class)
        .isEqualTo(List.of(full.command(), full.parse(arguments)));
    return true;
  }

  private static List<String> line(String name, List<String> options) {
    List<String> line = new ArrayList<>(options);
    if (name.equals("run")) {
      line.add("service:x");
    }
    return line;
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
