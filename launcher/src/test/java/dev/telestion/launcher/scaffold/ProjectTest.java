package dev.telestion.launcher.scaffold;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProjectTest {
  @ParameterizedTest
  @CsvSource({
    "frame-decoder, FrameDecoderService",
    "class, ClassService",
    "tm.v2_, TmV2Service",
    "my-service, MyService"
  })
  void everyNameGivesAClass(String name, String className) {
    assertThat(new Project(name, "org.example").className()).isEqualTo(className);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "2nd", "a b", "a\"b", "$x", "größe"})
  void aNameThatWouldNeedQuotingIsRefused(String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Project(name, "org.example"))
        .withMessageContaining("cannot name a service");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "org.new", "org..x", "../x", "my-team", "java.station", "a$1"})
  void whatJavaDoesNotTakeForAPackageIsRefused(String javaPackage) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Project("decoder", javaPackage))
        .withMessageContaining("--package");
  }
}
