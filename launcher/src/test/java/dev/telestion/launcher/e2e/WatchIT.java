package dev.telestion.launcher.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WatchIT extends Lab {
  private static String child(String word) {
    return JavaSourceIT.verticle("Child", "System.out.println(\"child \" + " + word + ");");
  }

  @Test
  void theOldVersionRunsOnUntilADeployedSourceCompilesAgainAndOtherMembersAreLeftAlone() {
    write(
        "parent.js",
        "vertx.deployVerticle('Chi' + 'ld.java'); function vertxStop() { console.log('parent stops'); }");
    write("other.js", "function vertxStop() { console.log('other stops'); }");
    write("Child.java", child("1"));
    Launch launch =
        run(stack("'parent': {'main': 'parent.js'}, 'other': {'main': 'other.js'}"), "--watch")
            .says("child 1");

    write("Child.java", child("words.Words.TWO"));
    launch.says("Child.java:1:");
    write("words/Words.java", "package words;\nclass Words { broken }");
    launch.says("Words.java:2:");
    assertThat(launch.stdout()).doesNotContain("stops");

    write(
        "words/Words.java",
        "package words; public class Words { public static final int TWO = 2; }");
    assertThat(launch.says("child 2").stdout())
        .containsOnlyOnce("parent stops")
        .doesNotContain("other stops");
  }

  @Test
  void aScriptThatDoesNotStartIsRolledBackToTheOldTextOfAllItsFiles() {
    write("app.js", "console.log('word ' + require('./lib/word'));");
    write("lib/word.js", "module.exports = 'one';");
    writeJson("app.json", "{'main': 'app.js'}");
    Launch launch = run("app.json", "--watch").says("word one");

    write("lib/word.js", "throw new Error('no carrier');");
    launch.until("the rollback", () -> launch.stdout().equals("word one\nword one\n"));

    writeJson("app.json", "{'main': 'later/next.js'}");
    launch.says("There is no later/next.js");
    write("later/next.js", "console.log('word two');");
    launch.says("word two").stop();
  }
}
