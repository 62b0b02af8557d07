package dev.telestion.resolver.plan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.common.StartException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Tells from the first bytes of a file why the system may not be able to run it. */
final class ProgramFormat {
  private static final String ELF = "\177ELF";
  private static final int ELF_MACHINE_OFFSET = 18;
  private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";

  /**
   * By the numbers of elf(5). The first word is the family, whose 64-bit member often runs both.
   */
  private static final Map<Integer, String> PROCESSORS =
      Map.of(
          3,
          "x86 (32-bit)",
          62,
          "x86 (64-bit)",
          40,
          "ARM (32-bit)",
          183,
          "ARM (64-bit)",
          243,
          "RISC-V",
          8,
          "MIPS",
          21,
          "PowerPC");

  /**
   * A sentence on the file.
   *
   * @param isMistake false if such a file may well run
   */
  record Doubt(String text, boolean isMistake) {}

  private ProgramFormat() {}

  static boolean hasShebang(Path file) {
    return headOf(file).startsWith("#!");
  }

  /** A script without its interpreter would seem to start, and then fail at every restart. */
  static void requireInterpreter(Path program) {
    String firstLine = new String(headOf(program).getBytes(ISO_8859_1), UTF_8).split("\n", 2)[0];
    if (!firstLine.startsWith("#!") || firstLine.indexOf(0) >= 0) {
      return;
    }
    if (firstLine.endsWith("\r")) {
      throw new StartException(program + " has Windows line ends. Save it with LF line ends.");
    }
    String interpreter = firstLine.substring(2).strip().split("\\s", 2)[0];
    if (interpreter.startsWith("/") && !new File(interpreter).canExecute()) {
      throw new StartException(program + " needs " + interpreter + ", which is not installed.");
    }
  }

  /** None of these is refused, since an emulator or the shell may run the file all the same. */
  static Optional<Doubt> doubtAbout(Path program, String name) {
    String head = headOf(program);
    if (head.isEmpty() || head.startsWith("#!")) {
      return Optional.empty();
    } else if (head.startsWith(ELF)) {
      return otherProcessor(head, name);
    } else if (head.startsWith(BYTE_ORDER_MARK) || head.startsWith("\u00ff\u00fe")) {
      return Optional.of(
          new Doubt(
              name
                  + " begins with a byte-order mark, which hides its #! line from the system. Save it as UTF-8 without one.",
              true));
    } else if (head.indexOf(0) >= 0) {
      String system =
          head.startsWith("MZ")
              ? "Windows"
              : head.startsWith("\u00cf\u00fa\u00ed\u00fe") ? "macOS" : "another system";
      return Optional.of(
          new Doubt(
              name + " is no Linux program. It seems to be built for " + system + ".", false));
    }
    boolean otherLanguage = ProgramScripts.isNamedLikeOne(program) && !name.matches(".*\\.(ba)?sh");
    return Optional.of(
        new Doubt(
            name
                + " does not begin with a #! line, so it is run as a shell script. Add one, such as #!/usr/bin/env python3.",
            otherLanguage));
  }

  private static Optional<Doubt> otherProcessor(String head, String name) {
    String wanted = processorOf(head);
    String own = processorOf(headOf(Path.of("/proc/self/exe")));
    if (wanted.equals(own) || own.isEmpty()) {
      return Optional.empty();
    }
    boolean sameFamily = wanted.split(" ", 2)[0].equals(own.split(" ", 2)[0]);
    String[] emulators =
        new File("/proc/sys/fs/binfmt_misc")
            .list((folder, entry) -> entry.matches("(?i)(qemu|box|fex|rosetta).*"));
    return Optional.of(
        new Doubt(
            "%s is built for another processor: %s, and this machine's is %s. Get a build for this one."
                .formatted(name, wanted, own),
            !sameFamily && (emulators == null || emulators.length == 0)));
  }

  private static String processorOf(String head) {
    if (!head.startsWith(ELF) || head.length() < ELF_MACHINE_OFFSET + 2) {
      return "";
    }
    // One of the two bytes is zero for each known processor, so their order does not matter.
    int machine = head.charAt(ELF_MACHINE_OFFSET) + head.charAt(ELF_MACHINE_OFFSET + 1);
    return PROCESSORS.getOrDefault(machine, "type " + machine);
  }

  /** With one character for each byte. */
  private static String headOf(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(256), ISO_8859_1);
    } catch (IOException executableOnly) {
      return "";
    }
  }
}
