package dev.telestion.deploy.process;

import dev.telestion.archives.Archive;
import dev.telestion.archives.BorrowedArchive;
import dev.telestion.resolver.loading.ClassLoaders;
import dev.telestion.resolver.loading.ClassPath;
import dev.telestion.resolver.loading.SharedArchive;
import dev.telestion.resolver.model.ServiceOptions;
import dev.telestion.resolver.plan.VerticleClass;
import dev.telestion.resolver.plan.Workload;
import dev.telestion.resolver.spi.LoadedSource;
import dev.telestion.resolver.spi.Sources;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Describes a resolved verticle to its process, which loads the very files that were verified. */
public final class WorkloadJson {
  private WorkloadJson() {}

  static JsonObject describe(Workload.InProcess workload) {
    JsonObject json =
        new JsonObject()
            .put("options", new JsonObject(new HashMap<>(workload.options().values())))
            .put("classPath", describe(workload.classPath()));
    return workload.constructor() instanceof Workload.ScriptConstructor script
        ? json.put("script", script.file().toString()).put("scriptRoot", text(script.archive()))
        : json.put("class", ((VerticleClass) workload.constructor()).name());
  }

  private static JsonObject describe(ClassPath classPath) {
    Archive archive = classPath.archive() == null ? null : classPath.archive().get();
    return new JsonObject()
        .put("key", classPath.key())
        .put("entries", texts(classPath.entries()))
        .put("ownFirst", new JsonArray(classPath.ownFirst()))
        .put("sourceFolder", text(classPath.sourceFolder()))
        .put("parent", classPath.parent() == null ? null : describe(classPath.parent()))
        .put(
            "archive",
            archive == null
                ? null
                : JsonObject.of(
                    "name",
                    archive.location().toString(),
                    "sha256",
                    archive.sha256(),
                    "classPath",
                    texts(archive.classPath())));
  }

  public static Workload.InProcess read(
      JsonObject json, ClassLoaders loaders, Function<Sources, LoadedSource.Script> scripts) {
    Workload.Constructor constructor =
        json.containsKey("class")
            ? new VerticleClass(json.getString("class"))
            : loader ->
                scripts
                    .apply(
                        new Sources(
                            Path.of(json.getString("script")),
                            path(json.getString("scriptRoot")),
                            input -> {}))
                    .instantiate(loader);
    return new Workload.InProcess(
        "",
        new ServiceOptions(json.getJsonObject("options").getMap()),
        loaders,
        classPath(json.getJsonObject("classPath")),
        constructor);
  }

  private static ClassPath classPath(JsonObject json) {
    JsonObject parent = json.getJsonObject("parent");
    JsonObject archive = json.getJsonObject("archive");
    return new ClassPath(
        json.getString("key"),
        paths(json.getJsonArray("entries")),
        json.getJsonArray("ownFirst").stream().map(String::valueOf).toList(),
        parent == null ? null : classPath(parent),
        archive == null ? null : borrowed(archive),
        path(json.getString("sourceFolder")));
  }

  private static SharedArchive borrowed(JsonObject json) {
    List<Path> classPath = paths(json.getJsonArray("classPath"));
    Path scratch = classPath.get(0).resolveSibling("process-" + ProcessHandle.current().pid());
    return new SharedArchive(
        "",
        new BorrowedArchive(json.getString("name"), json.getString("sha256"), classPath, scratch));
  }

  private static @Nullable String text(@Nullable Path path) {
    return path == null ? null : path.toAbsolutePath().toString();
  }

  private static JsonArray texts(List<Path> paths) {
    return new JsonArray(paths.stream().map(WorkloadJson::text).toList());
  }

  private static @Nullable Path path(@Nullable String text) {
    return text == null ? null : Path.of(text);
  }

  private static List<Path> paths(JsonArray texts) {
    return texts.stream().map(text -> Path.of(text.toString())).toList();
  }
}
