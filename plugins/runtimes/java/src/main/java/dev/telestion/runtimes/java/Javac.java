package dev.telestion.runtimes.java;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import dev.telestion.common.Failures;
import dev.telestion.common.StartException;
import dev.telestion.resolver.spi.Sources;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** One run of the JDK's compiler, which finds for itself the sources that the main one uses. */
final class Javac {
  // An annotation processor on the class path would run before anyone has asked for its code.
  private static final List<String> OPTIONS =
      List.of(
          "-proc:none", "-g", "-parameters", "-Xprefer:source", "-implicit:class", "-Xlint:none");

  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
  private final Sources sources;
  private final List<Path> classPath;

  Javac(Sources sources, List<Path> classPath) {
    this.sources = sources;
    this.classPath = classPath;
  }

  Compilation compile(String text) {
    SourceFile main = new SourceFile(sources.main(), "", () -> text);
    try (StandardJavaFileManager libraries =
        compiler.getStandardFileManager(diagnostics, Locale.ROOT, UTF_8)) {
      libraries.setLocationFromPaths(
          StandardLocation.CLASS_PATH,
          Stream.concat(CompilationCache.launcherLibraries().stream(), classPath.stream())
              .toList());
      libraries.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
      String mainClass = mainClassOf(task(libraries, main).parse().iterator().next());
      TrackingFileManager files =
          new TrackingFileManager(
              libraries, sources, new SourceTree(sources, mainClass, classPath), main);
      if (!task(files, main).call()) {
        files.searchedFolders().forEach(sources.inputs());
        throw failure();
      }
      return files.result(mainClass);
    } catch (IOException e) {
      throw new StartException("Cannot compile " + name() + ": " + Failures.reason(e) + ".", e);
    } catch (RuntimeException e) {
      // The compiler wraps what its file objects throw.
      throw e.getCause() instanceof StartException unreadable && !(e instanceof StartException)
          ? unreadable
          : e;
    }
  }

  private JavacTask task(JavaFileManager files, SourceFile main) {
    return (JavacTask)
        compiler.getTask(Writer.nullWriter(), files, diagnostics, OPTIONS, null, List.of(main));
  }

  /** The class that is named like the file, or else the first. */
  private String mainClassOf(CompilationUnitTree unit) {
    if (!errors().isEmpty()) {
      throw failure();
    }
    List<String> names =
        unit.getTypeDecls().stream()
            .filter(ClassTree.class::isInstance)
            .map(type -> ((ClassTree) type).getSimpleName().toString())
            .toList();
    if (names.isEmpty()) {
      throw new StartException(
          name()
              + " declares no class. It needs one that extends TelestionVerticle or AbstractVerticle.");
    }
    String simpleName =
        names.stream()
            .filter(name -> sources.main().endsWith(name + SourceTree.SUFFIX))
            .findFirst()
            .orElse(names.get(0));
    return unit.getPackageName() == null ? simpleName : unit.getPackageName() + "." + simpleName;
  }

  private List<Diagnostic<? extends JavaFileObject>> errors() {
    return diagnostics.getDiagnostics().stream()
        .filter(found -> found.getKind() == Diagnostic.Kind.ERROR)
        .toList();
  }

  private StartException failure() {
    return new StartException(
        name() + " does not compile:\n" + CompileErrors.describe(errors(), sources));
  }

  private String name() {
    return sources.nameOf(sources.main());
  }
}
