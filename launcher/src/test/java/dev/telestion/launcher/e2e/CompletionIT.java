package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CompletionIT extends Lab {
  @Test
  void bashCompletesCommandsAndTheirOptions() {
    write("completion", telestion("completion", "bash").succeeds().stdout());
    assertThat(completed("tru")).isEqualTo("trust");
    assertThat(completed("trust for")).isEqualTo("forget");
    assertThat(completed("run --validation-p")).isEqualTo("--validation-policy");
  }

  @Test
  void zshTakesItsScript() {
    write("completion", telestion("completion", "zsh").succeeds().stdout());
    Launch zsh = spawn("zsh", "-fc", "source ./completion; print $_comps[telestion]").succeeds();
    assertThat(zsh.stdout()).contains("_complete_telestion");
    assertThat(zsh.stderr()).isEmpty();
  }

  @Test
  void anotherShellIsAUsageError() {
    telestion("completion", "fish").fails(2, "fish", "bash or zsh");
  }

  private String completed(String words) {
    String script =
        """
        . ./completion
        COMP_LINE="telestion $1" COMP_WORDS=(telestion $1)
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _complete_telestion
        echo "${COMPREPLY[@]}"
        """;
    return spawn("bash", "-c", script, "bash", words).succeeds().stdout().strip();
  }
}
