package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.telestion.common.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JavaSourceIT extends Lab {
  /** A verticle whose start is the given code. */
  static String verticle(String name, String start) {
    return "public class %s extends io.vertx.core.AbstractVerticle { public void start() throws Exception { %s } }"
        .formatted(name, start);
  }

  @Test
  void onlyTheSourcesThatAreUsedAreCompiledInAnyEncodingAndAreThenCachedByContent()
      throws IOException {
    write(
        "src/com/acme/Main.java",
        "\uFEFFpackage com.acme;\r\n"
            + verticle("Main", "System.out.println(Near.WORD + org.far.Far.word());"));
    write(
        "src/com/acme/Near.java",
        "package com.acme; class Near { static final String WORD = \"Grüße \"; }".getBytes(UTF_16));
    Path far =
        write(
            "src/org/far/Far.java",
            "package org.far; public class Far { public static String word() { return \"one\"; } }");
    write("src/com/acme/Unrelated.java", "not Java");
    write("src/module-info.java", "not Java");
    write("META-INF/services/javax.annotation.processing.Processor", "no.such.Processor");
    String main = "src/com/acme/Main.java";
    run(main).says("Grüße one").stop();

    String options = env.get("JAVA_OPTS");
    String withoutCompiler = options + " --limit-modules java.se,jdk.unsupported";
    env.put("JAVA_OPTS", withoutCompiler);
    run(main).says("Grüße one").stop();

    FileTime before = Files.getLastModifiedTime(far);
    Files.setLastModifiedTime(
        Files.writeString(far, Files.readString(far).replace("one", "two")), before);
    run(main).fails(15, "has no compiler", "JDK");
    env.put("JAVA_OPTS", options);
    run(main).says("Grüße two").stop();
  }

  @Test
  void aDamagedOrUnwritableCacheCostsOnlyACompilation() throws IOException {
    write("Main.java", verticle("Main", "System.out.println(\"on air\");"));
    telestion("fetch", "Main.java").succeeds();
    Path kept = Folders.list(dir.resolve("cache/telestion/runtimes/java")).get(0);
    Files.write(kept, Arrays.copyOf(Files.readAllBytes(kept), 300));
    Launch first = run("Main.java");
    Launch second = run("Main.java", "--cache-dir", write("a-file", "").resolve("cache"));
    first.says("on air").stop();
    second.says("on air").stop();
    assertThat(Files.size(kept)).isGreaterThan(300);
    assertThat(dir.resolve("cache/telestion/in-use")).isEmptyDirectory();
  }

  @Test
  void checkNamesEveryFaultWithItsFileAndLine() {
    write("Uses.java", verticle("Uses", "new Helper();"));
    write("Helper.java", "class Helper {\n  int x = \"text\";\n}");
    write("Plain.java", "public class Plain {}");
    write("Empty.java", "");
    write("Old.java", verticle("Old", "new Latin();"));
    write("Latin.java", "class Latin {\n// Größe\n}".getBytes(ISO_8859_1));
    write("a.js", "require('./lib/b');");
    write("lib/b.js", "var ok;\nvar x = ;");
    write("open.js", "function f() {\n  g();\n");
    write("lost.js", "\n\nrequire('fs');");
    String members =
        Stream.of("Uses.java", "Plain.java", "Empty.java", "Old.java", "a.js", "open.js", "lost.js")
            .map(main -> "'%s': {'main': '%s'}".formatted(main.replace('.', '-'), main))
            .collect(Collectors.joining(","));
    telestion("check", stack(members), "--dev", "--no-nats")
        .fails(
            15,
            "7 problems",
            "Helper.java:2:11: incompatible types",
            "Plain",
            "is not a verticle",
            "Empty.java declares no class",
            "Latin.java:2:6: not UTF-8",
            "lib/b.js:2: SyntaxError",
            "open.js:2: SyntaxError",
            "lost.js:3: Cannot find module 'fs'");
  }

  @Test
  void aDeployedSourceSharesItsDeployersClassesButNotANamesakeOrAStaleClassFile() {
    Classes.compile("Child", verticle("Child", "System.out.println(\"stale\");"))
        .forEach(this::write);
    write("Shared.java", "class Token {} public class Shared { public static int value; }");
    write("Child.java", verticle("Child", "System.out.println(\"shared \" + Shared.value);"));
    write("other/Main.java", verticle("Main", "System.out.println(\"namesake\");"));
    write(
        "Main.java",
        verticle(
            "Main",
            "Shared.value = 7; vertx.deployVerticle(\"Child.java\"); vertx.deployVerticle(\"java:other/Main.java\");"));
    run("Main.java").says("shared 7").says("namesake").stop();
  }
}
