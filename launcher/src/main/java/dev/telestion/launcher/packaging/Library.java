package dev.telestion.launcher.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/** A third party's jar, at its place in a Maven repository. */
record Library(Path repository, Path jar) {
  private static final Pattern LEGAL_FILE =
      Pattern.compile("(?i)(META-INF/(.*/)?)?[^/]*(LICEN[CS]E|NOTICE|COPYING)[^/]*");

  String coordinates() {
    Path place = repository.relativize(jar);
    int count = place.getNameCount();
    return "%s:%s:%s"
        .formatted(
            place.subpath(0, count - 3).toString().replace('/', '.'),
            place.getName(count - 3),
            place.getName(count - 2));
  }

  /** The name and address of each, from its POM or the nearest parent that names any. */
  List<String> licences() throws IOException {
    List<String> licences = new ArrayList<>();
    for (Element pom = pom(coordinates()); ; ) {
      for (Element list : children(pom, "licenses")) {
        for (Element licence : children(list, "license")) {
          licences.add((text(licence, "name") + " " + text(licence, "url")).strip());
        }
      }
      if (!licences.isEmpty() || children(pom, "parent").isEmpty()) {
        return licences;
      }
      Element parent = children(pom, "parent").get(0);
      pom =
          pom(
              String.join(
                  ":",
                  text(parent, "groupId"),
                  text(parent, "artifactId"),
                  text(parent, "version")));
    }
  }

  /** The licence and notice files in the jar, by name. */
  Map<String, String> legalFiles() throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        if (!entry.getName().endsWith(".class") && LEGAL_FILE.matcher(entry.getName()).matches()) {
          files.put(entry.getName(), new String(zip.getInputStream(entry).readAllBytes(), UTF_8));
        }
      }
    }
    return files;
  }

  private Element pom(String coordinates) throws IOException {
    String[] parts = coordinates.split(":", 3);
    Path file =
        repository.resolve(
            "%1$s/%2$s/%3$s/%2$s-%3$s.pom"
                .formatted(parts[0].replace('.', '/'), parts[1], parts[2]));
    try (var in = Files.newInputStream(file)) {
      DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultInstance();
      parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      return parsers.newDocumentBuilder().parse(in).getDocumentElement();
    } catch (ParserConfigurationException | SAXException e) {
      throw new IOException("Cannot read " + file, e);
    }
  }

  private static String text(Element parent, String name) {
    return children(parent, name).stream()
        .map(child -> child.getTextContent().strip().replaceAll("\\s+", " "))
        .findFirst()
        .orElse("");
  }

  private static List<Element> children(Element parent, String name) {
    List<Element> children = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child && child.getTagName().equals(name)) {
        children.add(child);
      }
    }
    return children;
  }
}
