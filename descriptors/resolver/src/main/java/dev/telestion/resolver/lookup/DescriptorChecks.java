package dev.telestion.resolver.lookup;

import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonText;
import dev.telestion.resolver.model.Condition;
import dev.telestion.resolver.model.Descriptor;
import dev.telestion.resolver.model.DescriptorReader;
import dev.telestion.resolver.model.Findings;
import dev.telestion.resolver.model.Identifier;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Finds what would stop a packed folder from running, as far as the folder alone can tell. */
public final class DescriptorChecks {
  // A file with one of these but no "main" is a descriptor with a mistake, not data.
  private static final List<String> TELLTALE_FIELDS =
      List.of("options", "configSchema", "strictConfig");
  private static final long MAX_DESCRIPTOR_BYTES = 8 << 20;

  private final Map<String, Path> entries;
  private final boolean hasLibraries;
  private final Findings findings = new Findings();
  private final List<String> services = new ArrayList<>();

  /** Checks the files that are to be packed, given by their names in the archive. */
  public DescriptorChecks(Map<String, Path> entries) throws IOException {
    this.entries = entries;
    this.hasLibraries =
        entries.keySet().stream()
            .anyMatch(name -> name.startsWith("lib/") && name.endsWith(".jar"));
    for (Map.Entry<String, Path> entry : entries.entrySet()) {
      String name = entry.getKey().replaceFirst("^" + DescriptorRoot.DESCRIPTORS, "");
      // npm's package.json has a "main" as well, and a larger file can only be data.
      if (name.endsWith(DescriptorRoot.SUFFIX)
          && !name.contains("/")
          && !name.equals("package.json")
          && Files.size(entry.getValue()) <= MAX_DESCRIPTOR_BYTES) {
        check(
            name.substring(0, name.length() - DescriptorRoot.SUFFIX.length()),
            entry.getKey(),
            entry.getValue());
      }
    }
    if (!namesMainVerticle()
        && services.isEmpty()
        && !hasLibraries
        && findings.errors().isEmpty()) {
      findings
          .errors()
          .add(
              "There is no descriptor at its top. Add NAME.json with a \"main\", or a Main-Verticle in META-INF/MANIFEST.MF.");
    }
  }

  public Findings findings() {
    return findings;
  }

  public List<String> services() {
    return List.copyOf(services);
  }

  private void check(String service, String name, Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      Object json = JsonText.read(in, name);
      if (DescriptorReader.isDescriptor(json) || resemblesDescriptor(json)) {
        services.add(service);
        checkCode(DescriptorReader.read(json, name, findings));
      }
    } catch (BadInputException e) {
      findings.errors().add(String.valueOf(e.getMessage()));
    }
  }

  private static boolean resemblesDescriptor(@Nullable Object json) {
    return json instanceof Map<?, ?> object
        && object.keySet().stream().map(String::valueOf).anyMatch(TELLTALE_FIELDS::contains);
  }

  // Only a warning: the station's service path may supply it.
  private void checkCode(Descriptor descriptor) {
    if (descriptor.main() instanceof Identifier.JavaClass main
        && !hasLibraries
        && !entries.containsKey(main.name().replace('.', '/') + ".class")) {
      findings
          .warnings()
          .add(descriptor.place() + ": the class " + main + " is not in the folder.");
    }
    for (Descriptor.StackEntry member : descriptor.services()) {
      // Some site may enable it.
      Condition enabled = member.enabled();
      if (enabled != null) {
        findings.errors().addAll(enabled.findings().errors());
        findings.warnings().addAll(enabled.findings().warnings());
      }
      checkCode(member.descriptor());
    }
  }

  private boolean namesMainVerticle() {
    Path file = entries.get("META-INF/MANIFEST.MF");
    if (file == null) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String main = new Manifest(in).getMainAttributes().getValue("Main-Verticle");
      return Optional.ofNullable(main)
          .map(name -> services.contains(name.strip()) ? name : Identifier.parse(name))
          .isPresent();
    } catch (IOException | BadInputException e) {
      findings.errors().add("META-INF/MANIFEST.MF: " + e.getMessage());
      return false;
    }
  }
}
