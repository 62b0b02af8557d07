package dev.telestion.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.Folders;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares the public types of the API and the test kit with {@code released-api.txt}. */
class ReleasedApiTest {
  private static final Path RELEASED = Path.of("src/test/resources/released-api.txt");

  @Test
  void nothingReleasedIsLostAndNothingIsAddedUnnoticed() throws Exception {
    Set<String> present = new TreeSet<>();
    for (String module : List.of("api", "testkit")) {
      for (Path file : Folders.list(Path.of("..", module, "src/main/java/dev/telestion", module))) {
        String name = file.getFileName().toString();
        if (name.matches("\\w+\\.java")) {
          describe(
              Class.forName("dev.telestion." + module + "." + name.replace(".java", "")), present);
        }
      }
    }
    Path current = Files.write(Path.of("target/current-api.txt"), present);
    List<String> released = Files.readAllLines(RELEASED);
    assertThat(present).as("programs may rely on these").containsAll(released);
    assertThat(released)
        .as("to release the additions, copy %s to %s", current, RELEASED)
        .containsAll(present);
  }

  private static void describe(Class<?> type, Set<String> lines) {
    if (!isVisible(type.getModifiers())) {
      return;
    }
    lines.add(type.toGenericString());
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
        .forEach(parent -> lines.add(type.getName() + " is a " + parent.getTypeName()));
    Stream.of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
        .<Member>flatMap(Stream::of)
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .forEach(
            member ->
                lines.add(
                    member instanceof Executable callable
                        ? callable.toGenericString()
                        : ((Field) member).toGenericString()));
    Stream.of(type.getDeclaredClasses()).forEach(nested -> describe(nested, lines));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
