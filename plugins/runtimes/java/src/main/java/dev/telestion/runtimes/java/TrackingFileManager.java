package dev.telestion.runtimes.java;

import dev.telestion.resolver.spi.Sources;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.JavaFileObject.Kind;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;
import org.jspecify.annotations.Nullable;

/** Offers the compiler the source tree, notes what it takes, and keeps its output in memory. */
final class TrackingFileManager extends ForwardingJavaFileManager<JavaFileManager> {
  private final Sources sources;
  private final SourceTree tree;
  private final Map<Path, SourceFile> offered = new HashMap<>();
  private final SortedMap<String, String> packages = new TreeMap<>();
  private final SortedMap<String, ByteArrayOutputStream> output = new TreeMap<>();

  TrackingFileManager(
      JavaFileManager libraries, Sources sources, SourceTree tree, SourceFile main) {
    super(libraries);
    this.sources = sources;
    this.tree = tree;
    offered.put(main.path, main);
  }

  Compilation result(String mainClass) {
    SortedMap<String, byte[]> classes = new TreeMap<>();
    output.forEach((name, bytes) -> classes.put(name, bytes.toByteArray()));
    SortedMap<String, String> texts = new TreeMap<>();
    for (SourceFile file : offered.values()) {
      String text = file.text();
      if (text != null) {
        texts.put(sources.folder().relativize(file.path).toString(), Compilation.digest(text));
      }
    }
    return new Compilation(mainClass, classes, texts, packages);
  }

  /** The folders in which a new source could supply what was missing. */
  List<Path> searchedFolders() {
    return packages.keySet().stream().flatMap(name -> tree.foldersOf(name).stream()).toList();
  }

  @Override
  public Iterable<JavaFileObject> list(
      Location location, String packageName, Set<Kind> kinds, boolean recurse) throws IOException {
    if (location != StandardLocation.SOURCE_PATH) {
      return super.list(location, packageName, kinds, recurse);
    }
    packages.computeIfAbsent(packageName, tree::digestOf);
    List<JavaFileObject> files = new ArrayList<>();
    tree.sourcesOf(packageName)
        .forEach(
            (name, path) -> {
              if (!path.equals(sources.main())) {
                files.add(
                    offered.computeIfAbsent(
                        path, key -> new SourceFile(path, name, () -> sources.read(path))));
              }
            });
    return files;
  }

  @Override
  public String inferBinaryName(Location location, JavaFileObject file) {
    return file instanceof SourceFile source
        ? source.binaryName
        : super.inferBinaryName(location, file);
  }

  @Override
  public boolean isSameFile(FileObject one, FileObject other) {
    return one.toUri().equals(other.toUri());
  }

  @Override
  public JavaFileObject getJavaFileForOutput(
      Location location, String className, Kind kind, @Nullable FileObject sibling) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    output.put(className, bytes);
    return new SimpleJavaFileObject(sources.main().toUri(), kind) {
      @Override
      public OutputStream openOutputStream() {
        return bytes;
      }
    };
  }
}
